using Frames.Plots;
using Frames.Problems;

namespace Frames.Experiments;

/// <summary>Even the smoothest load excites the corner's singularity, and a higher order does not help a uniform grid.</summary>
internal sealed class UniformRate() : Experiment("lshape-uniform", "Membrane with f = 1: adaptive against uniform")
{
    /// <summary>The solution behaves like r^(2/3), so the error falls like h^(2/3), with h² ≈ 1/N.</summary>
    public static readonly Rate OnTheLShape = new(1.0 / 3);

    public override Report Perform(Laboratory laboratory)
    {
        var options = new SolverOptions { Basis = Basis.Primbs, Tolerance = 2e-4, MaxCoefficients = 300_000 };
        Run Uniform(int order) => laboratory.Solve(
            $"Uniform, d = {order}", Example.Membrane, options with { Method = Method.Uniform, Order = order }, OnTheLShape);
        Run[] uniform = [Uniform(2), Uniform(3)];
        Run adaptive = laboratory.Solve("Adaptive, d = 3", Example.Membrane, options with { Order = 3 });
        Run[] runs = [.. uniform, adaptive];

        return new Report($"{Example.Membrane.Path} with Primbs wavelets; the adaptive run uses the default solver. "
            + Example.Membrane.ErrorSource)
        {
            Findings =
            [
                Judge.TendsTo(Origin.Theory, $"Uniform refinement tends to rate {OnTheLShape}, whatever the order.",
                    uniform.Against(Cost.Unknowns)),
                Judge.Reaches(Origin.Theory, $"Adaptive refinement reaches rate {adaptive.Theory}.",
                    adaptive.Against(Cost.Unknowns)),
            ],
            Exhibits = [Exhibits.Convergence("unknowns", Example.Membrane.Title, Cost.Unknowns, runs)],
            Runs = runs,
        };
    }
}
