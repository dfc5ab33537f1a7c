using System.Numerics.Tensors;
using MathNet.Numerics.Integration;

namespace Frames;

/// <summary>
/// The energy-norm distance from a known function to an expansion. The known derivatives become piecewise polynomials,
/// and the squared differences are integrated exactly, piece by piece, so nothing is lost to cancellation.
/// </summary>
internal sealed class EnergyDistance(Domain domain, BilinearForm form, Func<int[], Field> derivative)
{
    private const int MaxLeaves = 200_000;

    private static readonly GaussLegendreRule Rule = new(0, 1, Legendre.Count);

    private readonly PiecewisePolynomial[] known = [.. form.Terms.Select(term =>
        new PiecewisePolynomial(derivative(term.Derivatives), Cover.Partition(domain.Patches), norm: 0, "a derivative of the exact solution"))];

    /// <param name="u">The expansion.</param>
    /// <param name="guess">The distance expected, which sets how finely the known function is resolved at first.</param>
    /// <param name="stop">Asks for a rough answer soon.</param>
    public double To(Expansion u, double guess, Func<bool> stop)
    {
        while (true)
        {
            double sum = 0;
            foreach ((EnergyTerm term, PiecewisePolynomial function) in form.Terms.Zip(known))
            {
                function.Refine(0.02 * guess, MaxLeaves, stop);
                int[] roots = [.. Enumerable.Range(0, u.Frame.Forest.RootCount)];
                sum += term.Weight * function.Roots.Sum(cell => OverCell(cell, u, roots, term.Derivatives));
            }

            if (!(Math.Sqrt(sum) < guess / 4) || sum == 0)
                return Math.Sqrt(sum);
            guess = Math.Sqrt(sum);
        }
    }

    private static double OverCell(PolynomialCell cell, Expansion u, int[] tiles, int[] derivatives)
    {
        tiles = Narrow(cell.Sides, u.Mesh, tiles);
        return cell.Children?.Sum(child => OverCell(child, u, tiles, derivatives)) ?? OverBox(cell.Sides, cell, u, tiles, derivatives);
    }

    /// <summary>The tiles that meet a box, with children in place of any that hold it whole.</summary>
    private static int[] Narrow(Interval[] box, Mesh mesh, IEnumerable<int> tiles) => [.. tiles.SelectMany(position =>
    {
        bool meets = true, holds = !mesh.IsLeaf(position);
        for (int axis = 0; axis < box.Length; axis++)
        {
            Interval side = mesh[position].Side(axis);
            (meets, holds) = (meets && side.Overlaps(box[axis]), holds && side.Contains(box[axis]));
        }

        return !meets ? [] : holds ? Narrow(box, mesh, Enumerable.Range(mesh.FirstChild(position), mesh[position].ChildCount)) : [position];
    })];

    /// <summary>Cuts the box at the sides of tiles, until every tile left is a leaf that holds it.</summary>
    private static double OverBox(Interval[] box, PolynomialCell cell, Expansion u, int[] tiles, int[] derivatives)
    {
        for (int i = 0; i < tiles.Length; i++)
        {
            for (int axis = 0; axis < box.Length; axis++)
            {
                Interval side = u.Mesh[tiles[(i + tiles.Length / 2) % tiles.Length]].Side(axis);
                if (side.Contains(box[axis]))
                    continue;
                double cut = side.Lower > box[axis].Lower ? side.Lower : side.Upper;
                Interval[] lower = [.. box], upper = [.. box];
                (lower[axis], upper[axis]) = (box[axis] with { Upper = cut }, box[axis] with { Lower = cut });
                return OverBox(lower, cell, u, Narrow(lower, u.Mesh, tiles), derivatives) + OverBox(upper, cell, u, Narrow(upper, u.Mesh, tiles), derivatives);
            }
        }

        return Integrate(box, cell, u, tiles, derivatives);
    }

    private static double Integrate(Interval[] box, PolynomialCell cell, Expansion u, int[] leaves, int[] derivatives)
    {
        // Points are fractions of the box, which keeps them accurate in tiles far narrower than their distance from the origin.
        ReferenceTile reference = u.Frame.Reference;
        double[][] points = new double[box.Length][], weights = new double[box.Length][];
        for (int axis = 0; axis < box.Length; axis++)
        {
            IEnumerable<double> knots = leaves.Select(leaf => u.Mesh[leaf].ToLocal(axis, box[axis])).SelectMany(local =>
                Enumerable.Range(1, reference.Cells - 1).Select(k => ((double)k / reference.Cells - local.Lower) / local.Length));
            double[] lines = [0, .. knots.Where(knot => knot is > 0 and < 1).Order(), 1];
            (points[axis], weights[axis]) = (new double[(lines.Length - 1) * Rule.Order], new double[(lines.Length - 1) * Rule.Order]);
            for (int i = 0; i < points[axis].Length; i++)
            {
                double start = lines[i / Rule.Order], length = lines[i / Rule.Order + 1] - start;
                points[axis][i] = start + length * Rule.GetAbscissa(i % Rule.Order);
                weights[axis][i] = box[axis].Length * length * Rule.GetWeight(i % Rule.Order);
            }
        }

        var difference = new double[points.Aggregate(1, (count, along) => count * along.Length)];
        if (cell.Coefficients.Length > 0)
        {
            Accumulate(difference, -1, cell.Coefficients, points, (axis, t, values) =>
                Legendre.Evaluate((box[axis].Lower - cell.Sides[axis].Lower + t * box[axis].Length) / cell.Sides[axis].Length, values));
        }

        foreach (int leaf in leaves)
        {
            Tile tile = u.Mesh[leaf];
            Interval[] local = [.. box.Select((side, axis) => tile.ToLocal(axis, side))];
            double chainRule = derivatives.Select((order, axis) => Math.Pow(tile.Width(axis), -order)).Aggregate((a, b) => a * b);
            Accumulate(difference, chainRule, u.Modes(leaf).ToArray(), points, (axis, t, values) =>
                reference.Evaluate(local[axis].Lower + t * local[axis].Length, derivatives[axis], values));
        }

        TensorPrimitives.Multiply(difference, difference, difference);
        int rows = difference.Length;
        foreach (double[] along in weights)
        {
            rows /= along.Length;
            for (int row = 0; row < rows; row++)
                difference[row] = VectorMath.Dot(difference.AsSpan(row * along.Length, along.Length), along);
        }

        return difference[0];
    }

    /// <summary>Adds a multiple of a tensor-product sum at a grid of points, one axis at a time.</summary>
    private static void Accumulate(double[] sum, double factor, double[] coefficients, double[][] points, Action<int, double, Span<double>> basis)
    {
        Span<double> values = stackalloc double[8];
        for (int axis = 0, inner = 1; axis < points.Length; inner *= points[axis++].Length)
        {
            int count = points[axis].Length, outer = coefficients.Length / (8 * inner);
            var next = new double[inner * count * outer];
            for (int i = 0; i < count; i++)
            {
                basis(axis, points[axis][i], values);
                for (int row = 0; row < 8 * outer; row++)
                {
                    Span<double> target = next.AsSpan((row / 8 * count + i) * inner, inner);
                    if (inner == 1)
                        target[0] += values[row % 8] * coefficients[row];
                    else
                        TensorPrimitives.MultiplyAdd(coefficients.AsSpan(row * inner, inner), values[row % 8], target, target);
                }
            }

            coefficients = next;
        }

        TensorPrimitives.MultiplyAdd(coefficients, factor, sum, sum);
    }
}
