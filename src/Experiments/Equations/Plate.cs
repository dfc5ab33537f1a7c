using Frames.Plots;
using Frames.Problems;

namespace Frames.Experiments;

/// <summary>The clamped plate on the L-shape, for which the papers have theory alone.</summary>
internal sealed class Plate(string name, Example example, double cubicTolerance)
    : Experiment(name, $"{example.Title}: adaptive against uniform")
{
    /// <summary>The rate of uniform refinement: half the exponent z of the stronger corner mode r^(1 + z).</summary>
    private static readonly Rate Limit = new(0.544483736782464 / 2);

    public override Report Perform(Laboratory laboratory)
    {
        Run Adaptive(int order, double tolerance) =>
            laboratory.Solve($"Adaptive, d = {order}", example, new SolverOptions { Order = order, Tolerance = tolerance });
        Run[] adaptive = [Adaptive(3, 2e-2), Adaptive(4, cubicTolerance)];
        var baseline = new SolverOptions { Method = Method.Uniform, Order = 4, MaxCoefficients = 500_000 };
        Run uniform = laboratory.Solve("Uniform, d = 4", example, baseline, Limit);

        return new Report($"{example.Path} by the default solver with its own frame. {example.ErrorSource}")
        {
            Findings =
            [
                Judge.Reaches(Origin.Theory, "Adaptive refinement reaches rate (d − 2)/2.", adaptive.Against(Cost.Unknowns)),
                Judge.TendsTo(Origin.Theory, $"Uniform refinement tends to rate {Limit}.", uniform.Against(Cost.Unknowns)),
            ],
            Exhibits = [Exhibits.Convergence("unknowns", example.Title, Cost.Unknowns, [.. adaptive, uniform])],
            Runs = [.. adaptive, uniform],
        };
    }
}
