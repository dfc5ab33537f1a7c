namespace Frames.Approximation;

/// <summary>
/// Turns local errors into bounds in H^-t, the dual of the functions that vanish on the boundary with t − 1 derivatives,
/// or of all functions if the boundary is free.
/// </summary>
internal sealed class DualNorm
{
    /// <summary>Heuristic: a projection on degree 7 misses (length/16)^t of a test function; 16 is twice the terms.</summary>
    private const double ResolvedShare = 1.0 / (2 * Legendre.Count);

    /// <summary>Derived: Hardy's inequality ‖v/d‖ ≤ 2‖∇v‖, where d is the distance from the boundary.</summary>
    private const double Hardy = 2;

    /// <summary>Heuristic: thickness over Poincaré constant. That is π on a strip, 4.4 on a square, 5.4 on a cube.</summary>
    private const double TypicalInversePoincare = 5;

    private readonly IReadOnlyList<Box> pieces;
    private readonly Interval[] hull;
    private readonly bool freeBoundary;

    /// <summary>The length in Poincaré's inequality ‖v‖ ≤ (width/π) ‖∇v‖.</summary>
    private readonly double width;

    public DualNorm(IReadOnlyList<Box> pieces, int order, bool freeBoundary)
    {
        this.pieces = pieces;
        this.freeBoundary = freeBoundary;
        hull = pieces[0].Sides.ToArray();
        double thickness = 0;
        foreach (Box piece in pieces)
        {
            for (int axis = 0; axis < hull.Length; axis++)
                hull[axis] = hull[axis].Hull(piece[axis]);
            Volume += piece.Sides.Volume();
            thickness = Math.Max(thickness, piece.ShortestSide);
        }

        Order = order;
        width = freeBoundary ? hull.Max(side => side.Length) : hull.Min(side => side.Length);
        SizeOfUnitMass = Power(thickness / TypicalInversePoincare) / Math.Sqrt(Volume);
    }

    /// <summary>The t of H^-t.</summary>
    public int Order { get; }

    /// <summary>The volume of the domain.</summary>
    public double Volume { get; }

    /// <summary>Roughly the norm of a function whose absolute value has the integral 1. A scale, not a bound.</summary>
    public double SizeOfUnitMass { get; }

    /// <summary>length^t.</summary>
    public double Power(double length) => Order == 0 ? 1 : Order == 1 ? length : length * length;

    /// <summary>
    /// The norm per unit of L2 norm of a function on a cell that is orthogonal to degree 7 along a side of this length.
    /// It is the least of three bounds: the projection's, Poincaré's and Hardy's.
    /// </summary>
    public double OfOscillation(ReadOnlySpan<Interval> sides, double length)
    {
        double scale = Math.Min(ResolvedShare * length, width / Math.PI);
        for (int axis = 0; axis < sides.Length && !freeBoundary; axis++)
        {
            double distance = Math.Min(sides[axis].Upper - hull[axis].Lower, hull[axis].Upper - sides[axis].Lower);
            scale = Math.Min(scale, Hardy * distance);
        }

        return Power(scale);
    }

    /// <summary>
    /// In H⁻¹, the end 0 or 1 of a cell's side on which the test functions are known to vanish, if there is one.
    /// </summary>
    public int? ZeroEnd(ReadOnlySpan<Interval> sides, int axis) => Order != 1 || freeBoundary ? null
        : sides[axis].Lower == hull[axis].Lower ? 0
        : sides[axis].Upper == hull[axis].Upper ? 1
        : null;

    /// <summary>The norm of a unit mass spread over a cell, from the Green's function of the Laplacian.</summary>
    public double OfMass(ReadOnlySpan<Interval> sides)
    {
        // In L2 the projection error covers misplaced mass; this is its effect on a smooth function.
        if (Order == 0)
            return SizeOfUnitMass;
        double longest = sides.Longest();
        double energy = sides.Length switch
        {
            1 => width / 4,
            2 => (1 + Math.Log(1 + width / longest)) / (2 * Math.PI),
            _ => (1 + Math.Log(longest * longest * longest / sides.Volume())) / (4 * longest),
        };
        return Math.Sqrt(energy) * (Order == 1 ? 1 : width / Math.PI);
    }

    /// <summary>Whether a sample point of a cell is a sentinel next to the boundary, looking along a set of axes.</summary>
    public bool IsAtBoundary(ReadOnlySpan<Interval> sides, in Point point, int along)
    {
        // Any step that takes a sentinel across its side would do, as a share of the cell.
        const double Step = 1.0 / 16;

        for (int axes = 1; axes < 1 << sides.Length; axes++)
        {
            Point across = point;
            for (int axis = 0; axis < sides.Length; axis++)
            {
                Interval side = sides[axis], inside = side.Inside();
                if ((axes & along).Has(axis) && (point[axis] <= inside.Lower || point[axis] >= inside.Upper))
                    across[axis] += Math.CopySign(Step * side.Length, point[axis] - side.Middle());
            }

            if (!pieces.Any(piece => piece.Sides.Holds(across)))
                return true;
        }

        return false;
    }
}
