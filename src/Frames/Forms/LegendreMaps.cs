using MathNet.Numerics.Integration;

namespace Frames;

/// <summary>Linear maps of polynomials of degree 7 on the unit cube, which are given by their Legendre coefficients.</summary>
internal sealed unsafe class LegendreMaps(Tiling tiling)
{
    private static readonly GaussLegendreRule Rule = new(0, 1, Legendre.Count);

    private readonly Dictionary<Interval, int> restrictions = [];
    private readonly Band chebyshevValues = new(tiling.Matrices.Add(ChebyshevValues()));

    /// <summary>Adds the coefficients of a polynomial on a part of the cube.</summary>
    public void Restrict(in PerAxis<Interval> part, ReadOnlySpan<double> onCube, Span<double> onPart) =>
        Gather(Restriction(part), onCube, onPart);

    /// <summary>The transpose: adds the projection on the cube of a polynomial on a part, over the part's volume.</summary>
    public void Extend(in PerAxis<Interval> part, ReadOnlySpan<double> onPart, Span<double> onCube)
    {
        Link link = Restriction(part);
        fixed (double* source = onPart, target = onCube)
            tiling.Kernels.GatherTransposed([link], tiling.Matrices.Pointer, source, target);
    }

    /// <summary>Adds the values at eight Chebyshev points an axis, the ends among them.</summary>
    public void ToChebyshevPoints(ReadOnlySpan<double> coefficients, Span<double> values) =>
        Gather(new Link(0, chebyshevValues, chebyshevValues, chebyshevValues), coefficients, values);

    private static double[] ChebyshevValues()
    {
        Span<double> values = stackalloc double[8];
        var matrix = new double[64];
        for (int point = 0; point < 8; point++)
        {
            Legendre.Evaluate((1 - Math.Cos(Math.PI * point / 7)) / 2, values);
            for (int degree = 0; degree < 8; degree++)
                matrix[8 * degree + point] = values[degree];
        }

        return matrix;
    }

    private void Gather(Link link, ReadOnlySpan<double> from, Span<double> to)
    {
        fixed (double* source = from, target = to)
            tiling.Kernels.Gather([link], tiling.Matrices.Pointer, source, target);
    }

    private Link Restriction(in PerAxis<Interval> part)
    {
        PerAxis<Band> bands = default;
        for (int axis = 0; axis < tiling.Dimension; axis++)
        {
            if (!restrictions.TryGetValue(part[axis], out int matrix))
            {
                matrix = Restriction(part[axis]);
                restrictions.Add(part[axis], matrix);
            }

            bands[axis] = new Band(matrix);
        }

        return new Link(0, bands[0], bands[1], bands[2]);
    }

    private int Restriction(Interval part)
    {
        Span<double> matrix = stackalloc double[64];
        Restriction(part, matrix);
        return tiling.Matrices.Add(matrix);
    }

    /// <summary>
    /// Fills a zero matrix with the polynomials of [0, 1] in those of a part. It is triangular and keeps a constant, exactly.
    /// </summary>
    public static void Restriction(Interval part, Span<double> matrix)
    {
        Span<double> whole = stackalloc double[8], local = stackalloc double[8];
        for (int q = 0; q < Rule.Order; q++)
        {
            Legendre.Evaluate(part.Lower + part.Length * Rule.GetAbscissa(q), whole);
            Legendre.Evaluate(Rule.GetAbscissa(q), local);
            for (int row = 0; row < 8; row++)
            {
                double factor = Rule.GetWeight(q) * whole[row];
                for (int column = 0; column <= row; column++)
                    matrix[8 * row + column] += factor * local[column];
            }
        }

        matrix[0] = 1;
    }
}
