using Frames.Recovery;
using Stopwatch = System.Diagnostics.Stopwatch;

namespace Frames.Experiments;

/// <summary>An iteration's way to a minimiser. The error is relative, and products with A and with Aᵀ count alike.</summary>
internal sealed record Lap(string Label, List<(int Step, int Products, double Error)> Samples, bool Finished)
{
    public int Steps => Samples[^1].Step;

    public int Products => Samples[^1].Products;

    public string Summary =>
        $"{Label}: {Steps} steps and {Products} products" + (Finished ? "" : $", stopped at {Samples[^1].Error:0%}");

    /// <summary>Whether this takes so many times less than another. A lap that was cut short gives only a lower bound.</summary>
    public bool? Beats(Lap other, double factor, Func<Lap, int> cost) =>
        cost(other) >= factor * cost(this) ? Finished ? true : null : other.Finished ? false : null;
}

/// <summary>
/// Runs ISTA and the projected iterations, without a preconditioner, to the same minimiser. A has the norm 0.99.
/// </summary>
internal sealed class Race(ILinearOperator a, double[] y, double alpha, double[] minimiser, double target, Laboratory laboratory)
{
    private const double Norm = 0.99;
    private const int MaxProducts = 120_000;

    public double Radius { get; } = Vectors.L1Norm(minimiser);

    /// <summary>Bisects α until its minimiser is on the edge between too sparse and not.</summary>
    public static (double Alpha, double[] Minimiser) Tune(
        ILinearOperator a, double[] y, Func<double[], double> excess, Laboratory laboratory)
    {
        double high = Vectors.MaxNorm(a.ApplyAdjoint(y)), low = 0;
        for (int n = 0; ; n++)
        {
            double alpha = low == 0 ? high / 2 : Math.Sqrt(low * high);
            double[] u = laboratory.Minimiser(a, y, alpha);
            if (excess(u) == 0 || (low > 0 && high < 1.002 * low) || n == 40)
                return (alpha, u);
            (low, high) = excess(u) > 0 ? (low, alpha) : (alpha, high);
        }
    }

    public static Exhibit Plot(string title, params Lap[] laps) => Traces.Plot(
        "error", title, "The distance to the minimiser against the work.", new("products with A or Aᵀ", IsLogarithmic: true),
        new("relative error"),
        laps.Select(lap => new Trace(lap.Label, [.. lap.Samples.Select(at => ((double)at.Products, at.Error))])));

    public Lap Ista() => Run("ISTA", problem => new Ista(problem, new Thresholds(alpha), stepSize: 1));

    public Lap Projected(StepRule rule) => Run(
        rule switch
        {
            StepRule.Landweber => "Projected Landweber",
            StepRule.Steepest => "Projected steepest descent",
            _ => "The same, safeguarded",
        },
        problem => new ProjectedGradient(problem, Radius, rule, Norm));

    /// <summary>‖u‖₁ and ‖A u − y‖² along steepest descent on a ball that grows to its full size in so many steps.</summary>
    public Trace GrowingRadius(int steps)
    {
        var iteration = new ProjectedGradient(new LinearProblem(a, y), Radius, StepRule.Steepest, Norm);
        List<(double, double)> points = [];
        for (int n = 0; n < steps; n++)
        {
            iteration.Step((n + 1) * Radius / steps);
            points.Add((Vectors.L1Norm(iteration.U), Vectors.Dot(iteration.Residual, iteration.Residual)));
        }

        return new Trace($"Radius growing in {steps} steps", points);
    }

    private Lap Run(string label, Func<LinearProblem, Iteration> start)
    {
        int products = 0;
        LinearMap Counted(LinearMap map) => (x, result) =>
        {
            products++;
            map(x, result);
        };
        var problem =
            new LinearProblem(LinearOperator.MatrixFree(a.Rows, a.Columns, Counted(a.Apply), Counted(a.ApplyAdjoint)), y);
        products = 0;
        Iteration iteration = start(problem);
        var clock = Stopwatch.StartNew();
        List<(int, int, double)> samples = [];
        for (int n = 1; ; n++)
        {
            laboratory.Cancellation.ThrowIfCancellationRequested();
            iteration.Step();
            double error = Vectors.Distance(iteration.U, minimiser) / Vectors.Norm(minimiser);
            bool ends = error <= target || products >= MaxProducts || clock.Elapsed.TotalSeconds > laboratory.MaxSeconds;
            if (ends || Traces.IsSampled(n))
                samples.Add((n, products, error));
            if (ends)
                return new Lap(label, samples, error <= target);
        }
    }
}
