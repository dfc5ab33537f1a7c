using Frames.Adaptive;

namespace Frames.Problems;

/// <summary>The result of a solve that was stopped before its first step: u = 0, without an estimate.</summary>
internal sealed class BlankSolution : ICombination
{
    public IEnumerable<Element> Elements => [];

    /// <summary>Tiling the domain may be just what took too long, so the function lives on the box around it.</summary>
    public static Solution Of(Problem problem, SolverOptions options, SolverStatus status, double seconds)
    {
        using Deadline.Scope unlimited = Deadline.Enter(null);
        Domain domain = problem.Domain;
        Tiling tiling = new CutGrid(Domain.FromPatches(Box.Around(domain.Patches)), jumps: [], threads: 1).Tiling;
        var mesh = new Mesh(tiling.Forest, []);
        var zero = new Expansion(tiling, mesh, new double[mesh.Count * tiling.TileSize]);

        double[] corner = [.. domain.Patches[0].Sides.ToArray().Select(side => side.Lower)];
        IEnumerable<string?> boundaries = problem.Boundary.Select(condition => condition.Name);
        IEnumerable<string?> regions = problem.Regions.Where(region => !region.Void).Select(region => region.Name);
        var findings = Findings.OfZero(zero, corner, boundaries.OfType<string>().Distinct(), regions.OfType<string>().Distinct());
        SolverStep[] history = [SolverStep.Blank(seconds)];
        return new(status, history, options with { Start = null }, domain, new BlankSolution(), zero, findings)
        {
            Seconds = seconds,
            IsFlow = problem.IsFlow,
        };
    }
}
