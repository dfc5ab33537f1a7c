using Fractions;

namespace Frames.Wavelets.Construction;

/// <summary>
/// The primal generators at the end of the half-line. Those from <see cref="First"/> to <see cref="End"/> − 1 are
/// combinations of the B-splines below <see cref="End"/>; every later one is the cardinal B-spline of its index.
/// </summary>
internal sealed class BoundaryGenerators
{
    private readonly Fraction[][] functions;

    private BoundaryGenerators(int order, int boundaryOrder, int end, IEnumerable<Fraction[]> functions)
    {
        this.functions = [.. functions];
        (Order, BoundaryOrder, End) = (order, boundaryOrder, end);
        Splines = new HalfLineSplines(order);
    }

    public int Order { get; }

    public int BoundaryOrder { get; }

    public int First => End - functions.Length;

    public int End { get; }

    public HalfLineSplines Splines { get; }

    /// <summary>The B-splines with a multiple knot, less the first few, which break the boundary condition.</summary>
    public static BoundaryGenerators Schoenberg(int order, int boundaryOrder) =>
        new(order, boundaryOrder, order - 1, Enumerable.Range(boundaryOrder, order - 1 - boundaryOrder).Select(Exact.Unit));

    /// <summary>
    /// The Bernstein polynomials that meet the boundary condition, each with its B-spline expansion cut off where
    /// the interior begins. They are then orthogonalised in L₂, because generators of every level enter a tensor basis:
    /// on the square that lowers the condition number twentyfold for (4, 6).
    /// </summary>
    public static BoundaryGenerators Bernstein(int order, int boundaryOrder)
    {
        var splines = new HalfLineSplines(order);
        int end = 2 * ((order + 1) / 2) + order - 2;

        // The blossoms of all Bernstein polynomials at u₁, u₂, … are the coefficients of ∏ (1 − uₖ + uₖz).
        Fraction[][] blossoms =
        [
            .. Enumerable.Range(0, end).Select(i => splines.InnerKnots(i).Times(new Fraction(1, end))
                .Aggregate(Exact.Unit(0), (product, u) => product.Convolve([1 - u, u]))),
        ];
        var polynomials = Enumerable.Range(boundaryOrder, order - boundaryOrder)
            .Select(r => Exact.Vector(end, i => blossoms[i][r]));
        Fraction[][] orthogonal = Exact.Orthogonalise(polynomials, splines.Gram(0));
        return new(order, boundaryOrder, end, orthogonal.Select(function => function.Times(1 / function.Peak())));
    }

    /// <summary>The B-spline coefficients of a combination of generators.</summary>
    public Fraction[] ToSplines(Fraction[] combination) =>
        Exact.Vector(Math.Max(End, combination.Length), i =>
            i >= End ? combination[i] : Exact.Sum(functions.Length, r => combination.At(First + r) * functions[r].At(i)));

    /// <summary>A functional's values on the generators, from its values on the B-splines.</summary>
    public Fraction[] OnGenerators(Fraction[] functional) =>
        Exact.Vector(functional.Length, i => i < First ? 0 : i < End ? functions[i - First].Dot(functional) : functional[i]);

    /// <summary>Each boundary generator as a combination of the generators of the next finer level.</summary>
    public Fraction[][] Refine()
    {
        // A spline of this space is fixed near the end by its first coefficients that are free to be non-zero.
        Fraction[][] coordinates = Exact.Duals(functions, functions.Length, BoundaryOrder, BoundaryOrder + functions.Length);
        return [.. functions.Select(Splines.Refine).Select(FromSplines)];

        Fraction[] FromSplines(Fraction[] spline) =>
            Exact.Vector(spline.Length, i => i < First ? 0 : i < End ? coordinates[i - First].Dot(spline) : spline[i]);
    }

    /// <summary>The boundary generators over the B-splines of their own level.</summary>
    public EndBlock OverSplines() => new(First, [.. functions.Select(Exact.Round)]);

    /// <summary>The end block of M₀.</summary>
    public EndBlock Mask() => new(First, [.. Refine().Select(Exact.Round)]);
}
