using System.Numerics.Tensors;

namespace Frames.Approximation;

/// <summary>Projects the polynomials of children on those of their parent, and measures what is lost.</summary>
internal sealed class TwoScaleRelation(int dimension, DualNorm norm)
{
    private const int Count = Legendre.Count;

    /// <summary>
    /// From parent to child along an axis, for a child on the lower half, on the upper half and on the whole side.
    /// </summary>
    private static readonly double[][] Restrictions = [Restriction((0, 0.5)), Restriction((0.5, 1)), Restriction((0, 1))];

    private static readonly double[][] Transposes = [.. Restrictions.Select(Transpose)];

    private static readonly DetailFlux Flux = new(Restrictions[0], Restrictions[1]);

    private readonly SumFactorisation transform = new(dimension);
    private readonly double[][] matrices = new double[dimension][];

    /// <summary>Brings the coefficients and details of the stale cells of a tree up to date.</summary>
    public void Update(PolynomialCell cell)
    {
        if (!cell.IsStale || cell.Children is not PolynomialCell[] children)
            return;
        double detailBelow = 0, bound = 0;
        foreach (PolynomialCell child in children)
        {
            Update(child);
            detailBelow += child.Detail;
            bound += SquaredNormBound(child);
        }

        double[] projection = Project(children, cell);
        double[][] differences = Differences(projection, children, cell);
        double weight = norm.OfOscillation(cell.Sides, LongestHalvedSide(cell, children[0]));
        double lost = weight * weight * differences.Average(difference => VectorMath.Dot(difference, difference));
        if (norm.Order == 1 && lost > 0)
        {
            Point fluxes = Flux.MeanSquares(differences, children[0].Sides, cell.Sides);
            lost = Math.Min(lost, VectorMath.Sum(fluxes));
            cell.DetailByAxis = fluxes;
        }

        cell.Coefficients = projection.AsSpan().ContainsAnyExcept(0) ? projection : [];

        // A huge mass right at the boundary shows in the details of every level, although test functions hardly feel it.
        cell.Detail = Math.Min(bound, detailBelow + lost * cell.Sides.Volume());
        cell.SquaredNormBound = bound;
        cell.IsStale = false;
    }

    private static double LongestHalvedSide(PolynomialCell parent, PolynomialCell child)
    {
        double longest = 0;
        for (int axis = 0; axis < parent.Sides.Length; axis++)
        {
            if (child.Sides[axis] != parent.Sides[axis])
                longest = Math.Max(longest, parent.Sides[axis].Length);
        }

        return longest;
    }

    private static double[] Transpose(double[] matrix) => [.. matrix.Select((_, i) => matrix[i % Count * Count + i / Count])];

    /// <summary>Row i holds the coefficients of L_i on a part of [0, 1].</summary>
    private static double[] Restriction(Interval part)
    {
        double[] matrix = new double[Count * Count], whole = new double[Count], local = new double[Count];
        for (int node = 0; node < PanelRule.Size; node++)
        {
            Legendre.Evaluate(part.Lower + part.Length * PanelRule.Nodes[node], whole);
            Legendre.Evaluate(PanelRule.Nodes[node], local);
            for (int i = 0; i < Count; i++)
            {
                for (int k = 0; k <= i; k++)
                    matrix[i * Count + k] += PanelRule.Weights[node] * whole[i] * local[k];
            }
        }

        return matrix;
    }

    private double SquaredNormBound(PolynomialCell cell)
    {
        if (cell.Children is not null)
            return cell.SquaredNormBound;

        // An infinite length leaves the bounds that need no orthogonality.
        double weight = norm.OfOscillation(cell.Sides, double.PositiveInfinity);
        double meanSquare = cell.MeanSquare * weight * weight;
        for (int axis = 0; axis < dimension && cell.MeanSquare > 0; axis++)
        {
            // Where v is zero at one end, ∫ f v = ∫ F v′ with the integral F of f from the other end.
            double length = cell.Sides[axis].Length;
            if (norm.ZeroEnd(cell.Sides, axis) is int end)
                meanSquare = Math.Min(meanSquare, length * length * MeanSquareOfIntegral(cell, axis, 1 - end));
        }

        return meanSquare * cell.Sides.Volume();
    }

    /// <summary>That of a cell's polynomial, integrated along an axis of unit length from its end 0 or 1.</summary>
    private static double MeanSquareOfIntegral(PolynomialCell cell, int axis, int from)
    {
        Span<double> integral = stackalloc double[Count + 1];
        double sum = 0;
        for (int line = 0; line < cell.Coefficients.Length / Count; line++)
        {
            integral.Clear();
            DetailFlux.Integrate(cell.Coefficients.AsSpan(TileEntry.With(line, axis)), TileEntry.Stride(axis), from, integral);
            sum += VectorMath.Dot(integral, integral);
        }

        return sum;
    }

    /// <summary>The coefficients of the L2 projection of the children's polynomials on those of their parent.</summary>
    private double[] Project(PolynomialCell[] children, PolynomialCell parent)
    {
        double[] projection = new double[Legendre.TensorCount(dimension)];
        double share = 1.0 / children.Length;
        foreach (PolynomialCell child in children)
        {
            if (child.Coefficients.Length == 0)
                continue;
            Span<double> moments = Transfer(child.Coefficients, Transposes, child, parent);
            TensorPrimitives.MultiplyAdd(moments, share, projection, projection);
        }

        return projection;
    }

    /// <summary>On each child, the projection minus the child's own polynomial.</summary>
    private double[][] Differences(double[] projection, PolynomialCell[] children, PolynomialCell parent) =>
        Array.ConvertAll(children, child =>
        {
            double[] difference = [.. Transfer(projection, Restrictions, child, parent)];
            if (child.Coefficients.Length > 0)
                TensorPrimitives.Subtract(difference, child.Coefficients, difference);
            return difference;
        });

    private Span<double> Transfer(double[] coefficients, double[][] choices, PolynomialCell child, PolynomialCell parent)
    {
        for (int axis = 0; axis < dimension; axis++)
        {
            Interval part = child.Sides[axis], whole = parent.Sides[axis];
            matrices[axis] = choices[part == whole ? 2 : part.Lower == whole.Lower ? 0 : 1];
        }

        return transform.Apply(coefficients, Count, matrices);
    }
}
