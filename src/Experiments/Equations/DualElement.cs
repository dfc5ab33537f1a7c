using Frames.Adaptive;
using Frames.Plots;
using Frames.Problems;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Frames.Experiments;

/// <summary>A wavelet where the patches of an interval overlap, beside its canonical dual.</summary>
internal static class DualElement
{
    private const int Cells = 1024;

    public static (Finding, Exhibit) Of(Domain interval, double tolerance, Laboratory laboratory)
    {
        FrameOperator gram = new Problem(interval).Discretise(new SolverOptions { Order = 3, Threads = 1 });
        FrameCoefficients unit =
            gram.Elements().First(w => w.Entries().Single() is var f && f.IsWavelet(0) && f.Centre(0) > 0.45);

        (FrameCoefficients Dual, SolverStatus Status) Solve(string label, FrameCoefficients weights)
        {
            FrameCoefficients solution = gram.Zero;
            SolverStatus ending = laboratory.Limit(label, limit =>
            {
                SchemeResult<FrameCoefficients> result = CanonicalDual.Of(gram, weights, tolerance, cancellation: limit);
                solution = result.Solution;
                return result.Status;
            });
            return (solution, ending);
        }

        FrameCoefficients dual = Solve("Dual element", unit).Dual;

        // Σ ⟨f, fₙ⟩ f̃ₙ is the dual of the weights G e, and must give f back.
        (FrameCoefficients sum, SolverStatus status) = Solve("Reconstruction", gram.Apply(unit, tolerance / 1000));
        FrameCoefficients miss = gram.Add(sum, -1, unit);
        double error = Math.Sqrt(Math.Abs(gram.Dot(miss, gram.Apply(miss, tolerance * tolerance / 1000))));

        (double X, double Element, double Dual)[] samples =
            [.. Enumerable.Range(0, Cells + 1).Select(i => (double)i / Cells).Select(x => (x, unit.ValueAt(x), dual.ValueAt(x)))];
        var data = new Table(["x", "element", "dual"], samples.Select(at => new object?[] { at.X, at.Element, at.Dual }));
        return (
            new Finding(Origin.Theory, "The dual frame reconstructs a function to the tolerance.",
                $"Error {error:0.0e0} at tolerance {tolerance:0.0e0}",
                status == SolverStatus.Converged ? error <= tolerance : null),
            new Exhibit("dual", $"A wavelet in the overlap, and its dual of {dual.Count} elements.", data, Draw(samples)));
    }

    private static string Draw((double X, double Element, double Dual)[] samples)
    {
        PlotModel model = Canvas.Create("A frame element and its canonical dual");
        double reach = 1.1 * samples.Max(at => Math.Max(Math.Abs(at.Element), Math.Abs(at.Dual)));
        model.Axes.Add(Canvas.Axis(AxisPosition.Bottom, "x", 0, 1));
        model.Axes.Add(Canvas.Axis(AxisPosition.Left, "value", -reach, reach));
        model.Legends.Add(Canvas.LegendBelow(LegendOrientation.Horizontal));
        foreach ((int index, string title) in Enumerable.Index(["element", "dual"]))
        {
            var line =
                new LineSeries { Title = title, Color = Canvas.Colour(index), StrokeThickness = 1.8, MinimumSegmentLength = 0.5 };
            line.Points.AddRange(samples.Select(at => new DataPoint(at.X, index == 0 ? at.Element : at.Dual)));
            model.Series.Add(line);
        }

        return Canvas.Export(model, width: 600, height: 460);
    }
}
