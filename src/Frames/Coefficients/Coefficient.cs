namespace Frames;

/// <summary>
/// A coefficient of the equation, or the data of a boundary condition: the field, and a piecewise polynomial that
/// approximates it in L². A constant needs no approximation, and has none until one is asked for.
/// </summary>
internal sealed class Coefficient
{
    /// <summary>A dip needs cells below this share of their piece, and lies so many times below the piece's mean.</summary>
    private const double NarrowDip = 1e-2, DeepDip = 100;

    private readonly WatchedField watched;
    private PiecewisePolynomial? approximation;

    public Coefficient(Field field, IReadOnlyList<Box> pieces, string name)
        : this(new WatchedField(field, pieces[0].Dimension), pieces, name, null)
    {
    }

    private Coefficient(WatchedField watched, IReadOnlyList<Box> pieces, string name, Patchwork? patchwork)
    {
        this.watched = watched;
        Name = name;
        Pieces = pieces;
        Jumps = patchwork is null ? [] : [.. patchwork.Jumps, .. patchwork.Kinks];
        JumpPlanes = [.. Jumps.Select(jump => jump.Plane).Distinct()];
        approximation = patchwork?.Approximation;
        Constant = ConstantOn(pieces, watched);

        // The approximation samples the field, which is how a fault in it comes to light.
        if (Constant is null)
            _ = Approximation;
    }

    /// <summary>What messages call it.</summary>
    public string Name { get; }

    public Field Field => watched.Field;

    /// <summary>The disjoint boxes on which it is given.</summary>
    public IReadOnlyList<Box> Pieces { get; }

    /// <summary>
    /// Where it jumps or is known to bend, if it was made by <see cref="CutAtJumps(WatchedField, IReadOnlyList{Box}, string)"/>.
    /// </summary>
    public Facet[] Jumps { get; }

    /// <summary>The planes of those jumps.</summary>
    public AxisPlane[] JumpPlanes { get; }

    /// <summary>Whether it jumps or kinks along curves too, which is what keeps an approximation rough in many cells.</summary>
    public bool HasCurvedJumps => Constant is null && Approximation.IsRoughAlongCurves;

    /// <summary>For a diffusion that sinks far below its size in a narrow dip, how many times; else 1.</summary>
    public double DipContrast { get; private set; } = 1;

    /// <summary>Its value, if it provably has just one.</summary>
    public double? Constant { get; }

    public PiecewisePolynomial Approximation => approximation ??= new PiecewisePolynomial(watched, Pieces, norm: 0, Name);

    /// <summary>Changes whenever the approximation does.</summary>
    public int Version => Constant is null ? Approximation.Version : 0;

    /// <summary>The least value met so far.</summary>
    public double Least => watched.Least;

    /// <summary>Whether the equation is elliptic only while it is positive, as for a diffusion.</summary>
    public bool MustBePositive => watched.MustBePositive;

    /// <summary>Whether no sample has shown it to be other than zero. Its norm cannot tell: the squares may underflow.</summary>
    public bool IsZero => Constant is null
        ? Approximation.Error == 0 && Approximation.Cells.All(cell => !cell.Coefficients.AsSpan().ContainsAnyExcept(0))
        : Constant == 0;

    /// <summary>Whether no sample has shown it to vary.</summary>
    public bool SeemsConstant =>
        Constant is not null || (Approximation.Error == 0 && Approximation.Cells.All(cell => cell.Mean == Least));

    /// <summary>The root mean square.</summary>
    public double Size => Constant is double value
        ? Math.Abs(value)
        : Math.Sqrt(Approximation.SquaredNorm / Pieces.Sum(piece => piece.Volume));

    /// <summary>max(this, 0): the part of a coefficient that counts in the norm.</summary>
    public Coefficient PositivePart => field ??= Least >= 0 ? this : new Coefficient(new PositivePart(Field), Pieces, Name);

    /// <inheritdoc cref="CutAtJumps(WatchedField, IReadOnlyList{Box}, string)"/>
    public static Coefficient CutAtJumps(Field field, IReadOnlyList<Box> pieces, string name) =>
        CutAtJumps(new WatchedField(field, pieces[0].Dimension), pieces, name);

    /// <summary>A coefficient on a <see cref="Patchwork"/>.</summary>
    /// <exception cref="ProblemException">The field is not a number on a region, or fails its watch.</exception>
    public static Coefficient CutAtJumps(WatchedField watched, IReadOnlyList<Box> pieces, string name)
    {
        if (ConstantOn(pieces, watched) is not null)
            return new Coefficient(watched, pieces, name, null);
        var patchwork = new Patchwork(watched, pieces, cut => new PiecewisePolynomial(watched, cut, norm: 0, name), scan: true);
        var coefficient = new Coefficient(watched, patchwork.Pieces, name, patchwork);
        if (watched.MustBePositive)
            patchwork.Approximation.ResolveDips();
        watched.Descend(coefficient.Pieces);
        watched.RequireMargin(coefficient.Size);
        if (watched.MustBePositive && !coefficient.HasCurvedJumps)
            coefficient.DipContrast = DipContrastOf(patchwork.Approximation);
        return coefficient;
    }

    private static double DipContrastOf(PiecewisePolynomial a) => a.Cells
        .Where(cell => cell.Sides.Index().Any(side => side.Item.Length < NarrowDip * cell.Estimate!.Piece[side.Index].Length))
        .Select(cell => RootOf(cell).Mean / cell.Mean)
        .Where(contrast => contrast > DeepDip).DefaultIfEmpty(1).Max();

    private static PolynomialCell RootOf(PolynomialCell cell) => cell.Parent is null ? cell : RootOf(cell.Parent);

    /// <summary>The value of a field whose bounds over the box around the pieces are one number.</summary>
    private static double? ConstantOn(IReadOnlyList<Box> pieces, Field field)
    {
        if (field.Enclose(Box.Around(pieces).Sides) is not { Length: 0 } range)
            return null;
        double[] centre = [.. pieces[0].Sides.ToArray().Select(side => side.Lower + side.Length / 2)];
        return field.ValueAt(centre) == range.Lower ? range.Lower : null;
    }
}
