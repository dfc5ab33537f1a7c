using System.Numerics.Tensors;
using MathNet.Numerics.Integration;

namespace Frames;

/// <summary>
/// The energy-norm distance from a known function to an expansion. The known derivatives become piecewise polynomials,
/// and the squared differences are integrated exactly, piece by piece, so nothing is lost to cancellation.
/// </summary>
internal sealed class EnergyDistance
{
    private const int MaxLeaves = 200_000;

    /// <summary>An integral over a face is one over a slab of this relative thickness.</summary>
    private const double Slab = 1e-7;

    private static readonly GaussLegendreRule Rule = new(0, 1, Legendre.Count);

    private readonly List<Term> terms = [];

    /// <param name="domain">The domain.</param>
    /// <param name="frame">The frame, for its norm.</param>
    /// <param name="derivative">The known function's derivative of these orders.</param>
    public EnergyDistance(Domain domain, Frame frame, Func<int[], Field> derivative)
    {
        void Add(double factor, Datum? weight, int[] orders, IReadOnlyList<Box> pieces) => terms.Add(new Term(
            factor, weight?.Field, weight?.Size ?? 1, orders, new PiecewisePolynomial(derivative(orders), pieces, norm: 0, "the exact solution or its derivative")));

        List<Box> pieces = Cover.Partition(domain.Patches);
        var none = new int[domain.Dimension];
        foreach (EnergyTerm term in frame.Form.Terms)
            Add(term.Weight, frame.Pde?.HasCoefficients == true ? frame.Pde.Diffusion : null, term.Derivatives, pieces);
        if (frame.Pde?.Reaction?.PositivePart is { IsZero: false } c)
            Add(1, c, none, pieces);
        foreach (Face face in frame.Faces.Where(face => face.Robin is not null))
        {
            (int axis, Box[] roots) = (face.Side.Axis, [.. frame.Forest.Roots.Where(root => root.Faces.Contains(face)).Select(root => root.Box)]);
            double end = face.Side.Of(roots[0]), inner = end - face.Side.Sign * Slab * roots[0][axis].Length;
            var slab = new Interval(Math.Min(end, inner), Math.Max(end, inner));
            Add(1 / slab.Length, face.Robin!.PositivePart, none, [.. roots.Select(box => box.With(axis, slab))]);
        }
    }

    /// <param name="u">The expansion.</param>
    /// <param name="guess">The distance expected, which sets how finely the known function is resolved at first.</param>
    /// <param name="stop">Asks for a rough answer soon.</param>
    public double To(Expansion u, double guess, Func<bool> stop)
    {
        while (true)
        {
            double sum = 0;
            foreach (Term term in terms)
            {
                term.Known.Refine(0.02 * guess / Math.Sqrt(term.Factor * term.Size), MaxLeaves, stop);
                int[] roots = [.. Enumerable.Range(0, u.Frame.Forest.RootCount)];
                sum += term.Factor * term.Known.Roots.Sum(cell => OverCell(cell, u, roots, term));
            }

            if (!(Math.Sqrt(sum) < guess / 4) || sum == 0)
                return Math.Sqrt(sum);
            guess = Math.Sqrt(sum);
        }
    }

    private static double OverCell(PolynomialCell cell, Expansion u, int[] tiles, Term term)
    {
        tiles = Narrow(cell.Sides, u.Mesh, tiles);
        return cell.Children?.Sum(child => OverCell(child, u, tiles, term)) ?? OverBox(cell.Sides, cell, u, tiles, term);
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
    private static double OverBox(Interval[] box, PolynomialCell cell, Expansion u, int[] tiles, Term term)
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
                return OverBox(lower, cell, u, Narrow(lower, u.Mesh, tiles), term) + OverBox(upper, cell, u, Narrow(upper, u.Mesh, tiles), term);
            }
        }

        return Integrate(box, cell, u, tiles, term);
    }

    private static double Integrate(Interval[] box, PolynomialCell cell, Expansion u, int[] leaves, Term term)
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
            double chainRule = term.Derivatives.Select((order, axis) => Math.Pow(tile.Width(axis), -order)).Aggregate((a, b) => a * b);
            Accumulate(difference, chainRule, u.Modes(leaf).ToArray(), points, (axis, t, values) =>
                reference.Evaluate(local[axis].Lower + t * local[axis].Length, term.Derivatives[axis], values));
        }

        TensorPrimitives.Multiply(difference, difference, difference);
        if (term.Weight is Field weight)
            TensorPrimitives.Multiply(difference, Sample(weight, box, points, difference.Length), difference);
        int rows = difference.Length;
        foreach (double[] along in weights)
        {
            rows /= along.Length;
            for (int row = 0; row < rows; row++)
                difference[row] = VectorMath.Dot(difference.AsSpan(row * along.Length, along.Length), along);
        }

        return difference[0];
    }

    private static double[] Sample(Field field, Interval[] box, double[][] points, int count)
    {
        double[][] grid = [new double[count], new double[count], new double[count]];
        for (int axis = 0, stride = 1; axis < box.Length; stride *= points[axis++].Length)
        {
            for (int i = 0; i < count; i++)
                grid[axis][i] = box[axis].Lower + box[axis].Length * points[axis][i / stride % points[axis].Length];
        }

        var values = new double[count];
        field.Evaluate(grid[0], grid[1], grid[2], values);
        return values;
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

    /// <summary>factor · ∫ weight · (Dᵅ of the difference)², and the known function's Dᵅ. The weight is about <c>Size</c>.</summary>
    private sealed record Term(double Factor, Field? Weight, double Size, int[] Derivatives, PiecewisePolynomial Known);
}
