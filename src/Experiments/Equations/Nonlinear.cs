using System.Buffers.Binary;
using Frames.Adaptive;
using Frames.Plots;
using Frames.Problems;

namespace Frames.Experiments;

/// <summary>
/// The fixed-point scheme, divergence-free frames and the canonical dual, for which the papers have theory alone.
/// </summary>
/// <param name="coarseness">A factor on all tolerances.</param>
internal sealed class Nonlinear(double coarseness = 1) : Experiment("nonlinear", "Nonlinear problems, flow and the dual frame")
{
    private const double Amplitude = 0.25;
    private const int Zoom = 2;

    private static readonly Example Vortex = new("vortex", "A vortex at Reynolds number 50");
    private static readonly Example Stirred = new("lshape-flow", "Stirred flow in the L-shape");
    private static readonly Domain Interval = Domain.FromPatches(new Box((0, 2 / 3.0)), new Box((1 / 3.0, 1)));

    public override Report Perform(Laboratory laboratory)
    {
        (Curve Curve, double Worst)[] burgers =
        [
            Burgers("Two patches", Interval, order: 3, 3e-5, laboratory),
            Burgers("One patch", Domain.FromBoxes(new Box((0, 1))), order: 4, 1e-7, laboratory),
        ];
        Curve[] curves = [.. burgers.Select(run => run.Curve)];
        Run Flow(int order, double tolerance) =>
            laboratory.Solve($"d = {order}", Vortex, new SolverOptions { Order = order, Tolerance = coarseness * tolerance });
        Run[] flows = [Flow(3, 1e-2), Flow(4, 2e-4), Flow(5, 3e-7)];
        (Finding dual, Exhibit element) = DualElement.Of(Interval, Math.Min(0.1, coarseness * 1e-2), laboratory);
        double worst = burgers.Max(run => run.Worst);

        return new Report($"Burgers' equation −u″ + uu′ = f with u = {Amplitude} sin πx, by the certified fixed-point scheme on "
            + $"Primbs wavelets over (0, 1), or the patches (0, ⅔) and (⅓, 1). "
            + $"Then {Vortex.Path} and {Stirred.Path} by the default solver, "
            + "with Newton's method in a divergence-free frame. Last, a canonical dual element on the two patches.")
        {
            Findings =
            [
                Judge.Reaches(Origin.Theory, "The fixed-point scheme reaches rate d − 1 on Burgers' equation.", curves),
                new(Origin.Theory, "Its error stays below its bound.", $"Error over bound: at most {worst:0.00}", worst <= 1),
                Judge.Reaches(Origin.Conjecture, "Beyond small data, flow still converges at rate (d − 2)/2.",
                    flows.Against(Cost.Unknowns)),
                dual,
            ],
            Exhibits =
            [
                new("burgers", "Error of the fixed-point iterates against unknowns.",
                    new Table(["run", "unknowns", "true_error"], curves.SelectMany(curve =>
                        curve.Points.Select(point => new object?[] { curve.Label, point.X, point.Y }))),
                    ConvergencePlot.Draw("Burgers' equation", "unknowns N", "true error in the energy norm", curves)),
                Exhibits.Convergence("vortex", Vortex.Title, Cost.Unknowns, flows),
                Picture(laboratory),
                element,
            ],
            Runs = flows,
        };
    }

    /// <summary>‖(u − w)′‖ by differences on a grid that is fine against the error's oscillations.</summary>
    private static double Error(FrameCoefficients w)
    {
        const int Cells = 1 << 14;
        double[] error = [.. Enumerable.Range(0, Cells + 1).Select(i => (double)i / Cells)
            .Select(x => Amplitude * Math.Sin(Math.PI * x) - w.ValueAt(x))];
        return Math.Sqrt(Cells * error.Zip(error.Skip(1), (left, right) => (right - left) * (right - left)).Sum());
    }

    private (Curve, double) Burgers(string label, Domain domain, int order, double tolerance, Laboratory laboratory)
    {
        Field source =
            Field.From(x => Amplitude * Math.PI * Math.Sin(Math.PI * x) * (Math.PI + Amplitude * Math.Cos(Math.PI * x)));
        FrameOperator linear =
            new Problem(domain) { Source = source }.Discretise(new SolverOptions { Order = order, Threads = 1 });
        var convection = new FrameQuadratic(linear, [new ProductTerm(1, [0], [1], [0])], bound: 0.5 / Math.PI);
        List<(FrameCoefficients W, double Bound)> iterates = [];
        SolverStatus status = laboratory.Limit($"{label}, d = {order}", limit => new FixedPoint()
            .Solve(linear, convection, coarseness * tolerance, (w, bound) => iterates.Add((w, bound)), limit).Status);

        (double Count, double Error, double Bound)[] steps =
            [.. iterates.Select(step => ((double)step.W.Count, Error(step.W), step.Bound))];

        // The coarsest level is there from the start, so the first steps add no unknowns.
        (double, double)[] points =
            [.. steps.Where(step => step.Count > 0).GroupBy(step => step.Count, (n, same) => (n, same.Last().Error))];
        var curve = new Curve($"{label}, d = {order}", points, new Rate(order - 1))
        {
            Remark = status == SolverStatus.Converged ? null : Keyword.Of(status),
            Unfinished = status is SolverStatus.TimeLimit or SolverStatus.MemoryLimit,
        };
        return (curve, steps.Select(step => step.Error / step.Bound).DefaultIfEmpty().Max());
    }

    private Exhibit Picture(Laboratory laboratory)
    {
        Solution flow = laboratory.Solve(Stirred.Title, Stirred, new SolverOptions { Tolerance = coarseness * 2e-3 }).Solution;
        byte[] png = new SolutionPicture(flow) { Title = Stirred.Title, Zoom = Zoom }.ToPng();

        // The header of a PNG file has the width at byte 16, and the height at byte 20.
        int Points(int offset) => BinaryPrimitives.ReadInt32BigEndian(png.AsSpan(offset)) / Zoom;
        string size = $"width=\"{Points(16)}\" height=\"{Points(20)}\"";
        string svg = $"<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {Points(16)} {Points(20)}\" {size}>"
            + $"<image {size} href=\"data:image/png;base64,{Convert.ToBase64String(png)}\"/></svg>";

        var data = new Table(["x", "y", "stream_function", "velocity_x", "velocity_y"],
            from sample in new Raster(flow.Domain, (x, y) => flow.ValueAt(x, y)).Samples
            let velocity = flow.VelocityAt(sample.X, sample.Y)
            select new object?[] { sample.X, sample.Y, (float)sample.Value, (float)velocity.X, (float)velocity.Y });
        return new Exhibit(
            "flow", $"Speed and streamlines under the force (−y, x), with {flow.Coefficients} elements.", data, svg);
    }
}
