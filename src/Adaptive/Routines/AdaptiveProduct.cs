namespace Frames.Adaptive;

/// <summary>
/// APPLY and RHS. As with Cohen, Dahmen and DeVore, the size of an entry of w decides how far its column reaches: the
/// smallest are dropped, the others get one level, the largest two. On that <see cref="Window"/> the product is exact.
/// What lies beyond is bounded from the window's rim by its <see cref="Decay"/>, and the window grows where that is large.
/// </summary>
internal sealed class AdaptiveProduct
{
    // Shares of the tolerance. The last two errors lie on different entries, so they add in squares.
    private const double InputShare = 0.35, DataShare = 0.08, TailShare = 0.51, OutputShare = 0.25;

    /// <summary>A window that grows takes this much less error than it may, so that it lasts for some calls.</summary>
    private const double Headroom = 0.6;

    /// <summary>The error, relative to the terms of a product, below which it is noise.</summary>
    private const double RoundOff = 1e-15;

    private readonly FrameSystem system;
    private readonly SolveControl control;
    private readonly double normOfG;
    private readonly long maxTiles;
    private readonly Decay decay;
    private readonly DataControl data;
    private readonly Section section;
    private readonly FrameVector input, output, tail;
    private Window window;
    private double finestTolerance = double.PositiveInfinity;

    public AdaptiveProduct(FrameSystem system, SolveControl control, double normOfG)
    {
        (this.system, this.control, this.normOfG) = (system, control, normOfG);
        Frame frame = system.Frame;
        (decay, data) = (new Decay(frame, system.Load.Points), new DataControl(system, control));

        // A section of its own, since the referee replans the shared one.
        section = new Section(frame);
        window = new Window(frame, section);
        (input, output, tail) = (new(frame.Coarsest), new(frame.Coarsest), new(frame.Coarsest));
        maxTiles = MostTiles(frame, control);
    }

    /// <summary>The products before COARSE are far longer than the iterates, which the limit on coefficients is about.</summary>
    public static long MostTiles(Frame frame, SolveControl control)
    {
        double affordable = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2.0 / (1500 + 60 * frame.TileSize);
        return (long)Math.Min(affordable, 100.0 * control.MaxCoefficients + 1000.0 * frame.Forest.RootCount);
    }

    /// <summary>G w within a tolerance, on all rows or on those of one patch.</summary>
    public FrameVector Apply(FrameVector w, double tolerance, Patch? rows) => Evaluate(w, null, tolerance, rows);

    /// <summary>f − G w, likewise.</summary>
    public FrameVector Residual(FrameVector w, double tolerance, Patch? rows)
    {
        // Only here, so that a loose product with a residual still has the window that holds all of it.
        if (tolerance > 16 * finestTolerance)
            Forget();
        return Evaluate(w, system.Load, tolerance, rows);
    }

    /// <summary>Starts again from the smallest window.</summary>
    public void Forget() => (window, finestTolerance) = (new Window(system.Frame, section), double.PositiveInfinity);

    private static double NormOutside(FrameVector w, IndexSet set) => Norm(w, set, inside: false);

    private static double Norm(FrameVector w, IndexSet set, bool inside)
    {
        int[] positions = w.Set.PositionsIn(set);
        double sum = 0;
        for (int i = 0; i < positions.Length; i++)
        {
            Mask own = w.Set.Masks[i], other = positions[i] < 0 ? default : set.Masks[positions[i]];
            ReadOnlySpan<double> tile = w[i];
            foreach (int entry in (inside ? own & other : own.Without(other)).Entries)
                sum += tile[entry] * tile[entry];
        }

        return Math.Sqrt(sum);
    }

    private static IndexSet Largest(FrameVector w, IndexSet among, double rest) => Binning.Largest(w, among, _ => rest * rest);

    private FrameVector Evaluate(FrameVector w, Load? load, double tolerance, Patch? rows)
    {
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
            (Func<int, double> unseenOn, double unseenSquare) = Unseen(load);
            if ((load is not null || data.Others is not null) && !DataSuffice(tolerance))
                continue;

            double beyond = tail.Norm, unseen = Math.Sqrt(normOfG * unseenSquare);
            if (double.Hypot(beyond, unseen) <= allowed)
                break;
            if (unseen > allowed / 2)
                window.Include(section.Mesh.LeavesWithMost(unseenOn));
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
        if (normOfG * NormOutside(w, window.All) + onRim * Norm(w, window.Rim, inside: true) > allowed)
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
        if (!window.IsPlanned && !window.TryPlan(maxTiles))
        {
            Forget();
            throw new StoppedException(SolverStatus.CoefficientLimit);
        }

        input.Assign(w, window.All);
        if (load is null)
            section.Multiply(input, output);
        else
            section.Residual(load, input, output);
        for (int i = 0; rows is not null && i < output.Set.Blocks.Length; i++)
        {
            if (output.Set.Blocks[i].Patch != rows && output.Set.Blocks[i].Patch.Original != rows)
                output[i].Clear();
        }

        if (!double.IsFinite(output.Norm))
            throw new ProblemException("the coefficients overflow double precision: rescale the domain or the load");
    }

    /// <summary>The squared error, leaf by leaf, from data that are too fine for the window; and its sum.</summary>
    private (Func<int, double> On, double Sum) Unseen(Load? load)
    {
        Mesh mesh = section.Mesh;
        if (data.Others is not DataError others)
            return (position => load!.Unseen(mesh[position]), load?.Unseen(mesh) ?? 0);

        system.Load.Prepare(mesh);
        others.Measure(mesh, section.Synthesise(input));
        double[] squares = others.Squares;
        for (int position = 0; load is null && position < mesh.Count; position++)
        {
            if (mesh.IsLeaf(position))
                squares[position] -= system.Load.Unseen(mesh[position]) / system.Frame.Pde!.Diffusion.Least;
        }

        return (position => squares[position], Math.Max(0, squares.Sum()));
    }

    /// <summary>Refines the piecewise polynomials that stand in for the data, and tells whether they were good enough.</summary>
    private bool DataSuffice(double tolerance)
    {
        double error = tolerance / Math.Sqrt(normOfG);
        if (data.Error <= DataShare * error)
            return true;

        // Each change of the data voids what is known on every tile, so the target moves in powers of two.
        data.Refine(Math.ScaleB(1, Math.ILogB(error / 2)));
        if (data.Error > DataShare * error && (control.Interruption ?? data.Obstacle) is SolverStatus obstacle)
            throw new StoppedException(obstacle);
        return false;
    }
}
