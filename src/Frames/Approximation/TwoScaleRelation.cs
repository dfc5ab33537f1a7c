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

    private static readonly double[][] Transposes =
        [.. Restrictions.Select(matrix => matrix.Select((_, i) => matrix[i % Count * Count + i / Count]).ToArray())];

    private readonly SumFactorisation transform = new(dimension);
    private readonly double[][] matrices = new double[dimension][];

    /// <summary>Brings the coefficients and details of the stale cells of a tree up to date.</summary>
    public void Update(PolynomialCell cell)
    {
        if (!cell.IsStale || cell.Children is not PolynomialCell[] children)
            return;
        double[] projection = new double[1 << (3 * dimension)];
        double share = 1.0 / children.Length, below = 0, whole = 0, lost = 0, longest = 0;
        foreach (PolynomialCell child in children)
        {
            Update(child);
            below += child.Detail;
            whole += child.Children is not null ? child.Whole
                : child.MeanSquare * child.Sides.Volume() * Math.Pow(norm.OfOscillation(child.Sides, double.PositiveInfinity), 2);
            if (child.Coefficients.Length == 0)
                continue;
            Span<double> moments = Transfer(child.Coefficients, Transposes, child, cell);
            TensorPrimitives.MultiplyAdd(moments, share, projection, projection);
        }

        foreach (PolynomialCell child in children)
        {
            Span<double> difference = Transfer(projection, Restrictions, child, cell);
            if (child.Coefficients.Length > 0)
                TensorPrimitives.Subtract(difference, child.Coefficients, difference);
            lost += share * VectorMath.Dot(difference, difference);
        }

        for (int axis = 0; axis < dimension; axis++)
        {
            if (children[0].Sides[axis] != cell.Sides[axis])
                longest = Math.Max(longest, cell.Sides[axis].Length);
        }

        double weight = norm.OfOscillation(cell.Sides, longest);
        cell.Coefficients = projection.AsSpan().ContainsAnyExcept(0) ? projection : [];

        // A huge mass right at the boundary shows in the details of every level, although test functions hardly feel it.
        (cell.Detail, cell.Whole) = (Math.Min(whole, below + lost * cell.Sides.Volume() * weight * weight), whole);
        cell.IsStale = false;
    }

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
