using Fractions;

namespace Frames.Wavelets.Construction;

/// <summary>
/// Exact calculus of the Schoenberg B-splines on [0, ∞) with unit cells. A spline is the vector of its coefficients.
/// </summary>
internal sealed class HalfLineSplines(int order)
{
    /// <summary>The first knot of the B-spline with this index.</summary>
    public int Knot(int index) => Math.Max(0, index - order + 1);

    /// <summary>The knots of a B-spline without its first and last: a polynomial's blossom there is its coefficient.</summary>
    public Fraction[] InnerKnots(int index) => Exact.Vector(order - 1, r => Knot(index + 1 + r));

    /// <summary>The same spline over the B-splines on cells of half the width (the Oslo algorithm).</summary>
    public Fraction[] Refine(Fraction[] spline) =>
        Exact.Vector(2 * spline.Length, i => Blossom(spline, Knot(i) / 2, InnerKnots(i).Times(new Fraction(1, 2))));

    /// <summary>∫ xʳ B(x) dx for r below <paramref name="count"/>.</summary>
    public Fraction[] Moments(int index, int count)
    {
        // A B-spline is the Peano kernel of a divided difference, and the divided differences of
        // the powers are the complete symmetric polynomials in the knots.
        Fraction[] symmetric = Exact.Vector(count, r => r == 0 ? 1 : 0);
        for (int knot = index; knot <= index + order; knot++)
        {
            for (int r = 1; r < count; r++)
                symmetric[r] += Knot(knot) * symmetric[r - 1];
        }

        var integral = new Fraction(Knot(index + order) - Knot(index), order);
        return Exact.Vector(count, r => integral * symmetric[r] / Exact.Binomial(order + r, r));
    }

    /// <summary>The product with the Gram matrix of this derivative of the B-splines, up to a constant factor.</summary>
    public Func<Fraction[], Fraction[]> Gram(int derivative)
    {
        // From cell order − 1 on, all cells look alike.
        Fraction[][][] cells = [.. Enumerable.Range(0, order).Select(cell => CellGram(cell, derivative))];
        return spline =>
        {
            Fraction[] product = Exact.Vector(spline.Length + order - 1, _ => 0);
            for (int cell = 0; cell < spline.Length; cell++)
            {
                Fraction[] local = Exact.Vector(order, r => spline.At(cell + r));
                for (int r = 0; r < order; r++)
                    product[cell + r] += cells[Math.Min(cell, order - 1)][r].Dot(local);
            }

            return product;
        };
    }

    private Fraction[][] CellGram(int cell, int derivative)
    {
        int degree = order - 1 - derivative;
        Fraction[][] pieces = [.. Enumerable.Range(cell, order).Select(i => BezierPoints(Exact.Unit(i), cell, derivative))];
        return [.. pieces.Select(u => Exact.Vector(order, r => Integral(u, pieces[r])))];

        Fraction Integral(Fraction[] u, Fraction[] v) =>
            Exact.Sum(degree + 1, i => Exact.Sum(degree + 1, j =>
                u[i] * v[j] * Exact.Binomial(degree, i) * Exact.Binomial(degree, j) / Exact.Binomial(2 * degree, i + j)));
    }

    /// <summary>The Bernstein coefficients of a derivative on one cell, up to a constant factor.</summary>
    private Fraction[] BezierPoints(Fraction[] spline, int cell, int derivative)
    {
        if (derivative == 0)
            return Exact.Vector(order, i => Blossom(spline, cell, Exact.Vector(order - 1, r => r < i ? cell + 1 : cell)));

        Fraction[] points = BezierPoints(spline, cell, derivative - 1);
        return Exact.Vector(points.Length - 1, i => points[i + 1] - points[i]);
    }

    /// <summary>The blossom of the spline's piece on one cell: de Boor's algorithm with a new argument in each round.</summary>
    private Fraction Blossom(Fraction[] spline, int cell, Fraction[] arguments)
    {
        Fraction[] points = Exact.Vector(order, r => spline.At(cell + r));
        for (int round = 1; round < order; round++)
        {
            for (int r = order - 1; r >= round; r--)
            {
                int low = Knot(cell + r), high = Knot(cell + r + order - round);
                points[r] = points[r - 1] + (points[r] - points[r - 1]) * (arguments[round - 1] - low) / (high - low);
            }
        }

        return points[^1];
    }
}
