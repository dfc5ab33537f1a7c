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

    /// <summary>A window that was grown for a tolerance this many times finer is too large to keep.</summary>
    private const double Oversized = 16;

    /// <summary>About the memory that a tile of the window takes: its objects and links, and the vectors on its modes.</summary>
    private const int BytesPerTile = 1500, BytesPerMode = 60;

    /// <summary>The most tiles in a window, for each coefficient allowed and for each root.</summary>
    private const double TilesPerCoefficient = 100, TilesPerRoot = 1000;

    private readonly SplineElements elements;
    private readonly TiledProblem problem;
    private readonly double normOfG;
    private readonly (long Tiles, SolverStatus Cause) limit;
    private readonly Decay decay;
    private readonly DataControl data;
    private readonly Section section;
    private readonly ResidualPass pass;
    private readonly FrameVector input, output, tail;
    private Window window;
    private double finestTolerance = double.PositiveInfinity;

    public AdaptiveProduct(SplineElements elements, SolveControl control, double normOfG)
    {
        this.elements = elements;
        this.normOfG = normOfG;
        problem = elements.Problem;
        decay = new Decay(elements, problem.Load.Points);
        data = new DataControl(problem, control);
        section = new Section(problem.Tiling);
        pass = new ResidualPass(problem);
        window = new Window(elements, section);
        input = new FrameVector(elements.Coarsest);
        output = new FrameVector(elements.Coarsest);
        tail = new FrameVector(elements.Coarsest);
        limit = TileLimit(problem.Tiling, control);
    }

    /// <summary>The products before COARSE are far longer than the iterates, which the limit on coefficients is about.</summary>
    public static (long Tiles, SolverStatus Cause) TileLimit(Tiling tiling, SolveControl control)
    {
        double affordable = HeapLimit.Bytes / 2.0 / (BytesPerTile + BytesPerMode * tiling.TileSize);
        double allowed = TilesPerCoefficient * control.MaxCoefficients + TilesPerRoot * tiling.Forest.RootCount;
        SolverStatus cause = affordable < allowed ? SolverStatus.MemoryLimit : SolverStatus.CoefficientLimit;
        return ((long)Math.Min(affordable, allowed), cause);
    }

    /// <summary>G w within a tolerance, on all rows or on those of one patch.</summary>
    public FrameVector Apply(FrameVector w, double tolerance, Patch? rows) => Evaluate(w, hasLoad: false, tolerance, rows);

    /// <summary>f − G w, likewise.</summary>
    public FrameVector Residual(FrameVector w, double tolerance, Patch? rows)
    {
        // Only here, so that a loose product with a residual still has the window that holds all of it.
        if (tolerance > Oversized * finestTolerance)
            Forget();
        return Evaluate(w, hasLoad: true, tolerance, rows);
    }

    /// <summary>Starts again from the smallest window.</summary>
    public void Forget()
    {
        window = new Window(elements, section);
        finestTolerance = double.PositiveInfinity;
    }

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

    private FrameVector Evaluate(FrameVector w, bool hasLoad, double tolerance, Patch? rows)
    {
        finestTolerance = Math.Min(finestTolerance, tolerance);
        double allowed = TailShare * tolerance;
        Admit(w, tolerance);
        while (true)
        {
            double missed = Multiply(w, hasLoad, rows);
            if (tolerance < RoundOff * (normOfG * input.Norm + output.Norm))
                throw new StoppedException(SolverStatus.RoundOff);

            tail.Assign(output, window.Rim);
            decay.Extrapolate(tail);
            if ((hasLoad || !problem.Form.IsConstant) && !DataSuffice(tolerance))
                continue;

            double beyond = tail.Norm, oscillation = Math.Sqrt(normOfG) * missed;
            if (double.Hypot(beyond, oscillation) <= allowed)
                break;
            if (oscillation > allowed / 2)
                window.Include(section.Mesh.LeavesWithMost(pass.Oscillations));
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

    /// <summary>The exact product on the window. Returns the data oscillation there.</summary>
    private double Multiply(FrameVector w, bool hasLoad, Patch? rows)
    {
        if (!window.IsPlanned && !window.TryPlan(limit.Tiles))
        {
            Forget();
            throw new StoppedException(limit.Cause);
        }

        input.Assign(w, window.All);
        double oscillation = hasLoad || !problem.Form.IsConstant ? MultiplyWithData(hasLoad) : MultiplyWithoutData();
        for (int i = 0; rows is not null && i < output.Set.Blocks.Length; i++)
        {
            if (output.Set.Blocks[i].Patch != rows && output.Set.Blocks[i].Patch.Original != rows)
                output[i].Clear();
        }

        if (!double.IsFinite(output.Norm))
            throw new ProblemException("the coefficients overflow double precision: rescale the domain or the load");
        return oscillation;
    }

    private double MultiplyWithData(bool hasLoad)
    {
        MeshProblem linear = problem.On(section.Mesh) with { Quadratic = null };
        pass.Run(linear, section, input, output, hasLoad);
        data.CoefficientError = pass.QuadratureError;
        return pass.Oscillation;
    }

    private double MultiplyWithoutData()
    {
        section.Multiply(problem.Operator.On(section.Mesh), input, output);
        return 0;
    }

    /// <summary>Refines the piecewise polynomials that stand in for the data, and tells whether they were good enough.</summary>
    private bool DataSuffice(double tolerance)
    {
        double error = tolerance / Math.Sqrt(normOfG);
        if (data.Error <= DataShare * error)
            return true;

        // Each change of the data voids what is known on every tile, so the target moves in powers of two.
        data.Refine(Math.ScaleB(1, Math.ILogB(error / 2)));
        if (data.Error > DataShare * error && data.Obstacle is SolverStatus obstacle)
            throw new StoppedException(obstacle);
        return false;
    }
}
