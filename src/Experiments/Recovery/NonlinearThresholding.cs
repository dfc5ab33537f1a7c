using Frames.Recovery;

namespace Frames.Experiments;

/// <summary>Decreasing thresholds on a mildly nonlinear operator.</summary>
internal sealed class NonlinearThresholding() : Experiment("nonlinear-thresholding", "Thresholding with a nonlinear operator")
{
    private const double Alpha = 1e-3, Decay = 0.9;
    private const int Steps = 200;

    public override Report Perform(Laboratory laboratory)
    {
        (ILinearOperator a, double[] truth) = QuadraticModel.Draw(new Random(1));
        QuadraticModel[] models = [new(a, 0), new(a, 0.01), new(a, 0.1), new(a, 0.1, IsInexact: true)];
        Course[] courses = [.. models.Select(model => Follow(model, truth))];
        static double Factor(Course course) => Math.Pow(course.Errors[Steps - 1] / course.Errors[Steps / 2 - 1], 2.0 / Steps);
        Exhibit Plot(string name, string caption, PlotAxis y, Func<Course, double[]> values) => Traces.Plot(
            name, "K(u) = Au + σA(u∘u)", caption, new("step"), y,
            courses.Select(course => new Trace(course.Label, [.. values(course).Select((value, n) => (n + 1.0, value))])));

        return new Report("K(u) = Au + σA(u∘u) with a 200 × 100 matrix whose singular values lie in [0.8, 1], ten true "
            + $"entries ±0.5 and α = {Alpha}. The thresholds' excess falls by {Decay} a step; in the inexact run, so does "
            + "the error of the evaluations. The paper has no experiment.")
        {
            Findings =
            [
                new(Origin.Theory, "With exact evaluations, the functional at the current threshold never rises.",
                    Traces.Lines(courses[..3], course => $"{course.Label}: {course.Rises} rises in {Steps} steps"),
                    courses[..3].All(course => course.Rises == 0)),
                new(Origin.Theory, "The error falls geometrically, as fast as the thresholds, also with inexact evaluations.",
                    Traces.Lines(
                        courses, course => $"{course.Label}: factor {Factor(course):0.000}, to {course.Errors[^1]:0.0e0}"),
                    courses.All(course => Factor(course) < Decay + 0.01)),
                new(Origin.Theory, "The supports stay small.",
                    Traces.Lines(courses, course => $"{course.Label}: at most {course.Supports.Max()} of 100"),
                    courses.All(course => course.Supports.Max() <= 20)),
            ],
            Exhibits =
            [
                Plot("error", "Distance to the stationary point.", new("ℓ₂ error", IsLogarithmic: true), course => course.Errors),
                Plot("support", "Support size.", new("non-zero entries"), course => course.Supports),
            ],
        };
    }

    private static Course Follow(QuadraticModel k, double[] truth)
    {
        double[] y = k.At(truth), ones = Vectors.Filled(k.Columns, 1);
        double[] limit =
            [.. SparseRecovery.Nonlinear(k with { IsInexact = false }, y, Alpha, new() { Tolerance = 1e-12 }).Solution];
        Thresholds thresholds = Thresholds.Decreasing(Alpha, k.A.ApplyAdjoint(y), ones) with { Decay = Decay };
        var iteration = new NonlinearIsta(k, y, ones, ones);
        double[] errors = new double[Steps];
        double[] supports = new double[Steps];
        int rises = 0;
        for (int n = 0; n < Steps; n++)
        {
            double before = iteration.Functional(thresholds.At(n));
            iteration.Step(thresholds.At(n), k.IsInexact ? thresholds.At(n) - Alpha : 0);
            rises += iteration.Functional(thresholds.At(n + 1)) > before ? 1 : 0;
            errors[n] = Vectors.Distance(iteration.U, limit);
            supports[n] = Vectors.Nonzeros(iteration.U);
        }

        return new Course($"σ = {k.Sigma}" + (k.IsInexact ? ", inexact" : ""), errors, supports, rises);
    }

    private sealed record Course(string Label, double[] Errors, double[] Supports, int Rises);
}
