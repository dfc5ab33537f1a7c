namespace Frames.Adaptive;

/// <summary>
/// APPLY and RHS. As with Cohen, Dahmen and DeVore, the size of an entry of w decides how far its column reaches: the
/// smallest are dropped, the others get one level, the largest two. On that <see cref="Window"/> the product is exact.
/// What lies beyond is bounded from the window's rim by its <see cref="Decay"/>, and the window grows where that is large.
/// </summary>
internal sealed class AdaptiveProduct
{
    // Shares of the tolerance. The last two errors lie on different entries, so they add in squares.
    private const double InputShare = 0.35, SourceShare = 0.05, TailShare = 0.54, OutputShare = 0.25;

    /// <summary>A window that grows takes this much less error than it may, so that it lasts for some calls.</summary>
    private const double Headroom = 0.6;

    /// <summary>The error, relative to the terms of a product, below which it is noise.</summary>
    private const double RoundOff = 1e-15;

    private readonly FrameSystem system;
    private readonly SolveControl control;
    private readonly double normOfG;
    private readonly long maxTiles;
    private readonly Decay decay;
    private readonly Section section;
    private readonly FrameVector input, output, tail;
    private Window window;
    private double finestTolerance = double.PositiveInfinity;

    public AdaptiveProduct(FrameSystem system, SolveControl control, double normOfG)
    {
        (this.system, this.control, this.normOfG) = (system, control, normOfG);
        Frame frame = system.Frame;
        decay = new Decay(frame, system.Load.Points);

        // A section of its own, since the referee replans the shared one.
        section = new Section(frame);
        window = new Window(frame, section);
        (input, output, tail) = (new(frame.Coarsest), new(frame.Coarsest), new(frame.Coarsest));

        // The products before COARSE are far longer than the iterates, which the limit on coefficients is about.
        double affordable = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2.0 / (1500 + 60 * frame.TileSize);
        maxTiles = (long)Math.Min(affordable, 100.0 * control.MaxCoefficients + 1000.0 * frame.Forest.RootCount);
    }

    /// <summary>G w within a tolerance, on all rows or on those of one patch.</summary>
    public FrameVector Apply(FrameVector w, double tolerance, Patch? rows) => Evaluate(w, null, tolerance, rows);

    /// <summary>f − G w, likewise.</summary>
    public FrameVector Residual(FrameVector w, double tolerance, Patch? rows)
    {
        ResolveSource(SourceShare * tolerance / Math.Sqrt(normOfG));
        return Evaluate(w, system.Load, tolerance, rows);
    }

    /// <summary>Starts again from the smallest window.</summary>
    public void Forget() => (window, finestTolerance) = (new Window(system.Frame, section), double.PositiveInfinity);

    private static double NormOutside(FrameVector w, IndexSet set) => w.On(w.Set.Without(set)).Norm;

    private static IndexSet Largest(FrameVector w, IndexSet among, double rest) => Binning.Largest(w, among, _ => rest * rest);

    private FrameVector Evaluate(FrameVector w, Load? load, double tolerance, Patch? rows)
    {
        if (tolerance > 16 * finestTolerance)
            Forget();
        finestTolerance = Math.Min(finestTolerance, tolerance);

        double allowed = TailShare * tolerance;
        Admit(w, tolerance);
        while (true)
        {
            Multiply(w, load, rows);
            if (tolerance < RoundOff * (normOfG * input.Norm + output.Norm))
                throw new StoppedException(SolverStatus.RoundOff);

            tail.Assign(output, window.Rim);
            decay.Extrapolate(tail);
            double beyond = tail.Norm, unseen = load is null ? 0 : Math.Sqrt(normOfG * load.Unseen(section.Mesh));
            if (double.Hypot(beyond, unseen) <= allowed)
                break;
            if (unseen > allowed / 2)
                RefineTowardsSource(load!);
            if (beyond > allowed / 2)
                window.Include(Largest(tail, tail.Set, Math.Max(Headroom * allowed, beyond / 4)));
        }

        // However loose the tolerance, most of the result is kept: it is paid for, and tells the caller its scale.
        return Binning.Coarsen(output, OutputShare * Math.Min(tolerance, 2 * output.Norm));
    }

    /// <summary>Grows the window until the entries of w that it holds badly, or not at all, are too small to matter.</summary>
    private void Admit(FrameVector w, double tolerance)
    {
        // A column on the rim has a part of its energy outside the window, and G turns energy into norm by at most √‖G‖.
        double onRim = Math.Sqrt(normOfG), allowed = InputShare * tolerance;
        if (normOfG * NormOutside(w, window.All) + onRim * w.On(w.Set.Without(w.Set.Without(window.Rim))).Norm > allowed)
        {
            IndexSet lost = w.Set.Without(window.All);
            window.Include(Largest(w, lost, Headroom * allowed / 2 / normOfG));
            window.Include(Largest(w, w.Set.Without(window.Inner).Without(lost), Headroom * allowed / onRim));
        }

        // The jumps of w can cancel on the first level beyond it, and the rim would then not tell of them.
        double shallow = TailShare * tolerance / decay.BeyondTwoLevels;
        if (NormOutside(w, window.Deep) > shallow)
            window.Deepen(Largest(w, w.Set.Without(window.Deep), Headroom * shallow));
    }

    private void Multiply(FrameVector w, Load? load, Patch? rows)
    {
        if (control.Interruption is SolverStatus interruption)
            throw new StoppedException(interruption);
        if (!window.IsPlanned)
            window.Plan(maxTiles);

        input.Assign(w, window.All);
        if (load is null)
            section.Multiply(input, output);
        else
            section.Residual(load, input, output);
        for (int i = 0; rows is not null && i < output.Set.Blocks.Length; i++)
        {
            if (output.Set.Blocks[i].Patch != rows)
                output[i].Clear();
        }

        if (!double.IsFinite(output.Norm))
            throw new ProblemException("the coefficients overflow double precision: rescale the domain or the load");
    }

    /// <summary>Splits the tiles that hide most of the source's fine features.</summary>
    private void RefineTowardsSource(Load load)
    {
        Mesh mesh = section.Mesh;
        Tile[] leaves = [.. Enumerable.Range(0, mesh.Count).Where(mesh.IsLeaf).Select(position => mesh[position])];
        double threshold = leaves.Max(load.Unseen) / 16;
        foreach (Tile leaf in leaves.Where(leaf => load.Unseen(leaf) >= threshold))
            window.Split(leaf.Parent!);
    }

    /// <summary>Brings the piecewise polynomial that stands in for the source within a distance of it, in the dual norm.</summary>
    private void ResolveSource(double distance)
    {
        // Each change of the source voids the load on every tile, so the target moves in powers of two.
        Density source = system.Load.Density;
        int maxLeaves = (int)Math.Clamp(maxTiles, 20_000, 2_000_000);
        source.Refine(Math.ScaleB(1, Math.ILogB(distance)), maxLeaves, () => control.Interruption is not null);
        if (source.Error > distance)
            throw new StoppedException(control.Interruption ?? (source.Leaves + 8 > maxLeaves ? SolverStatus.CoefficientLimit : SolverStatus.RoundOff));
    }
}
