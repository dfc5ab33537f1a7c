using Frames.Cli.Plots;
using Frames.Problems;

namespace Frames.Cli.Reproduce.Experiments;

/// <summary>The clamped plate on the L-shape, for which the papers have theory alone.</summary>
internal sealed class Plate() : Experiment("plate", "Problem C: the clamped plate, adaptive against uniform")
{
    /// <summary>The rate of uniform refinement: half the exponent z of the stronger corner mode r^(1 + z).</summary>
    private static readonly Rate Limit = new(0.544483736782464 / 2);

    public override Report Perform(Laboratory laboratory)
    {
        (Example corner, Example loaded) = (Example.PlateCorner, Example.Plate);
        Run[] known = Solve(laboratory, corner, cubicTolerance: 1e-3), plain = Solve(laboratory, loaded, cubicTolerance: 3e-4);

        return new Report($"{corner.Path} and {loaded.Path} by the default solver. For f = 1 the error is the root of "
            + $"what the energy lacks of the reference value {loaded.Energy}.")
        {
            Findings = [.. Findings("On problem C", known), .. Findings("With f = 1", plain)],
            Exhibits =
            [
                Exhibits.Convergence("corner", corner.Title, Cost.Unknowns, known),
                Exhibits.Convergence("constant-load", loaded.Title, Cost.Unknowns, plain),
            ],
            Runs = [.. known, .. plain],
        };
    }

    private static Run[] Solve(Laboratory laboratory, Example example, double cubicTolerance) =>
    [
        laboratory.Solve("Adaptive, d = 3", example, new() { Order = 3, Tolerance = 2e-2 }),
        laboratory.Solve("Adaptive, d = 4", example, new() { Order = 4, Tolerance = cubicTolerance }),
        laboratory.Solve("Uniform, d = 4", example, new() { Method = Method.Uniform, Order = 4, MaxCoefficients = 500_000 },
            Limit),
    ];

    /// <summary>The last run is the uniform one.</summary>
    private static Finding[] Findings(string where, Run[] runs) =>
    [
        Judge.Reaches(Origin.Theory, $"{where}, adaptive refinement reaches rate (d − 2)/2.",
            runs[..^1].Against(Cost.Unknowns)),
        Judge.TendsTo(Origin.Theory, $"{where}, uniform refinement tends to rate {Limit}.", runs[^1].Against(Cost.Unknowns)),
    ];
}
