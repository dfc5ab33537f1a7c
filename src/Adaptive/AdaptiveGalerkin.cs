namespace Frames.Adaptive;

/// <summary>
/// The default solver: solve on the active elements, take the residual one level finer, and activate the elements that
/// hold most of it. Every element that fits on the same tiles is activated with them: it costs next to nothing there,
/// and without its coarser neighbours a fine element would have to do their work. The spaces are nested, so the energy
/// only rises.
/// </summary>
internal sealed class AdaptiveGalerkin(FrameSystem system, SolveControl control, bool uniform = false)
{
    /// <summary>The share of the inactive residual's norm that a step activates.</summary>
    private const double Bulk = 0.7;

    private readonly Frame frame = system.Frame;
    private readonly Referee referee = new(system, control);
    private readonly MeshBuilder tiles = new(system.Frame.Forest);

    /// <summary>
    /// How far each solve lowers the residual. What it leaves would pass for a need to refine, and the more so the higher
    /// the order, whose neighbouring B-splines are nearly dependent.
    /// </summary>
    private double Reduction => frame.Family.Order switch { <= 3 => 0.2, 4 => 0.12, 5 => 0.06, _ => 0.03 };

    public (FrameVector Solution, SolverStatus Status) Solve()
    {
        var solver = new ConjugateGradients(system, control);
        Mesh mesh = tiles.Build();
        FrameVector u = new(IndexSet.CarriedBy(frame, mesh)), judged = new(u.Set), r = new(u.Set);
        system.Section.Plan(u.Set, u.Set, mesh);
        system.Section.Residual(system.Load, u, r);
        (double gain, int iterations) = solver.Solve(u, r, Reduction * Reduction, floor: 0);
        if (u.Set.Count > control.MaxCoefficients)
            return (Truncate(u, mesh), SolverStatus.CoefficientLimit);

        referee.Prepare(u.Set, mesh);
        while (true)
        {
            if (referee.JudgePrepared(u, iterations, gain) is SolverStatus status)
                return (referee.IsSpoiled ? judged : u, status);
            if (!Refine(u.Set))
                return (u, SolverStatus.RoundOff);
            mesh = tiles.Build();
            IndexSet active = IndexSet.CarriedBy(frame, mesh);
            if (active.Count > control.MaxCoefficients || mesh.Count > control.MaxCoefficients)
                return (u, SolverStatus.CoefficientLimit);

            (judged, u) = (u, judged);
            frame.Workers.Both(4L * mesh.Count, () => referee.Prepare(active, mesh), () =>
            {
                u.Assign(judged, active);
                r.Assign(referee.Residual, active);
                system.Section.Plan(active, active, mesh);
                (gain, iterations) = solver.Solve(u, r, Reduction, floor: referee.Noise / 4);
            });
            if (control.Interruption is SolverStatus interruption)
                return (judged, interruption);
        }
    }

    /// <summary>Splits tiles for the next step, unless the error lies where they cannot get any smaller.</summary>
    private bool Refine(IndexSet active)
    {
        FrameVector residual = referee.Residual;
        IndexSet inactive = residual.Set.Without(active);
        double residualNorm = referee.ResidualNorm;
        if (referee.Unseen > 0.25 * residualNorm)
            SplitTowardsSource();
        if (referee.Unseen > 4 * residualNorm && !uniform)
            return true;

        IndexSet marked = uniform ? inactive : Binning.Largest(residual, inactive, total => (1 - Bulk * Bulk) * total);
        if (marked.FinestLayer == frame.FinestLayer)
            return false;
        tiles.Carry(marked);
        return true;
    }

    /// <summary>Splits the tiles that hide much of the source, so that the next residual sees it.</summary>
    private void SplitTowardsSource()
    {
        Mesh mesh = referee.TestMesh;
        Tile[] leaves = [.. Enumerable.Range(0, mesh.Count).Where(mesh.IsLeaf).Select(position => mesh[position])];
        double threshold = leaves.Max(system.Load.Unseen) / 16;
        foreach (Tile leaf in leaves.Where(leaf => system.Load.Unseen(leaf) >= threshold && leaf.Depth < frame.FinestLayer))
            tiles.Split(leaf.Parent!);
    }

    /// <summary>The largest coefficients of the coarsest solution, where the limit does not allow for all.</summary>
    private FrameVector Truncate(FrameVector u, Mesh mesh)
    {
        FrameVector kept = u.On(Binning.Largest(u, u.Set, _ => 0, control.MaxCoefficients));
        referee.Judge(kept, mesh, iterations: 1);
        return kept;
    }
}
