namespace Frames.Recovery;

/// <summary>J(u) = ‖A u − y‖² + 2α·TV(u) on a grid stored by rows, with the two iterations that lower it.</summary>
internal sealed class VariationProblem
{
    private readonly List<ObliqueBand> bands = [];

    public VariationProblem(ILinearOperator a, double[] y, int width, double alpha)
    {
        // A single row is a single column, which has rows to split.
        (A, Y, Width, Alpha) = (a, y, width == a.Columns ? 1 : width, alpha);
        StepSize = a.EstimateNorm() is > 0 and double norm ? 1 / (norm * norm) : 1;
        double[] flat = a.Apply(Vectors.Filled(a.Columns, 1)), rest = [.. y];
        double squares = Vectors.Dot(flat, flat);
        Level = StepSize * squares > 1e-12 * a.Columns ? Vectors.Dot(flat, y) / squares : 0;
        Vectors.AddScaled(rest, -Level, flat);
        Height = Math.Max(StepSize * Vectors.MaxNorm(a.ApplyAdjoint(rest)), 1e-8 * Math.Abs(Level));
    }

    public ILinearOperator A { get; }

    public double[] Y { get; }

    public int Width { get; }

    public int Rows => A.Columns / Width;

    public double Alpha { get; }

    /// <summary>τ, just below 1/‖A‖².</summary>
    public double StepSize { get; }

    /// <summary>The constant that fits the data best; 0 if A does not see constants.</summary>
    public double Level { get; }

    /// <summary>Roughly how far the solution strays from that constant.</summary>
    public double Height { get; }

    /// <summary>The threshold at which u and the dual field advance about equally fast.</summary>
    public double Balanced => 0.01 * Height;

    public double Functional(double[] u, double[] residual) =>
        Vectors.Dot(residual, residual) + 2 * Alpha * DualField.Variation(u, Width);

    /// <summary>
    /// The true optimality residual ‖u − (I − Π)(u + τg)‖, for g = Aᵀ(y − A u), which vanishes at a minimiser only. As Π is not
    /// known exactly, this is the upper bound that the duality gap of any p gives. It is a root mean square over the pixels,
    /// relative to the threshold τα, or to the solution's height if that is less. The gap's part would grow without bound
    /// for a vanishing threshold, and is taken at the balanced one instead.
    /// </summary>
    public double Optimality(double[] u, double[] g, DualField p, double? alpha = null)
    {
        var move = new double[u.Length];
        p.AddDivergence(g, alpha ?? Alpha, move);
        (double t, double height) =
            (StepSize * (alpha ?? Alpha), Math.Max(Height, u.Max(value => Math.Abs(value - Level))));
        double squared = Math.Pow(StepSize * Vectors.Norm(move), 2) + 2 * t * Math.Min(t / Balanced, 1) * p.Gap(u);
        return height == 0 ? 0 : Math.Sqrt(squared / u.Length) / Math.Min(t, height);
    }

    /// <summary>Subspace correction on bands of rows, from u = 0.</summary>
    public SubspaceCorrection Split(Splitting splitting)
    {
        bands.Clear();
        return new SubspaceCorrection(A, Y, StepSize, splitting, [.. splitting.Borders(Rows).Select(row => row * Width)], Create);

        ObliqueShrinkage Create(int start, int end)
        {
            bands.Add(new ObliqueBand(Width, A.Columns, start, end, Alpha));
            return bands[^1].Threshold;
        }
    }

    /// <summary>The dual field that the bands have found so far; zero without any.</summary>
    public DualField Dual()
    {
        var p = new DualField(Width, Rows);
        bands.ForEach(band => band.CopyTo(p));
        return p;
    }
}
