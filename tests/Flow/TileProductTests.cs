using Frames.Wavelets;

namespace Frames.Tests.Flow;

/// <summary>The sum-factorised products against a plain sum over quadrature points.</summary>
public unsafe class TileProductTests
{
    [TestCase("two intervals", 2, 1)]
    [TestCase("two intervals", 6, 2)]
    [TestCase("uneven L", 4, 2)]
    [TestCase("uneven L", 6, 2)]
    [TestCase("two bricks", 5, 1)]
    public void ProductsAreExact(string shape, int order, int energyOrder)
    {
        Domain domain = Shapes.Named(shape);
        var family = new ElementFamily(IntervalBasis.ShortSupport(order, energyOrder, energyOrder), FrameKind.Generators);
        BilinearForm energy = energyOrder == 1 ? BilinearForm.Laplace(domain.Dimension) : BilinearForm.Plate(domain.Dimension);
        var frame = new Frame(domain, family, energy);
        var random = new Random(order);
        int[] Orders()
        {
            int[] axes = random.GetItems([.. Enumerable.Range(-1, domain.Dimension + 1)], energyOrder);
            return [.. Enumerable.Range(0, domain.Dimension).Select(axis => axes.Count(along => along == axis))];
        }

        double[] Function() => [.. Enumerable.Range(0, frame.TileSize).Select(_ => random.NextDouble() - 0.5)];
        var form =
            new TrilinearForm(Enumerable.Range(1, 3).Select(weight => new ProductTerm(weight, Orders(), Orders(), Orders())));
        (Tile tile, double[] u, double[] w, double[] v) =
            (frame.Forest.Child(frame.Forest[0], 0), Function(), Function(), Function());

        double[] square = new double[frame.TileSize], derivative = new double[frame.TileSize];
        fixed (double* pu = u, pw = w, ps = square, pd = derivative)
        {
            var products = new TileProducts(frame, form);
            products.AddSquare(tile, 2, pu, ps);
            products.AddDerivative(tile, 2, pu, pw, pd);
        }

        double Plain(double[] first, double[] second) => 2 * form.Terms.Sum(term => term.Weight * Integral(
            frame,
            tile,
            AtPoints(frame, tile, first, term.First),
            AtPoints(frame, tile, second, term.Second),
            AtPoints(frame, tile, v, term.Test)));
        Assert.That(VectorMath.Dot(square, v), Is.EqualTo(Plain(u, u)).Within(1e-8).Percent);
        Assert.That(VectorMath.Dot(derivative, v), Is.EqualTo(Plain(u, w) + Plain(w, u)).Within(1e-8).Percent);
    }

    private static double Integral(Frame frame, Tile tile, double[] a, double[] b, double[] c)
    {
        double[] weights = [tile.Volume];
        for (int axis = 0; axis < frame.Dimension; axis++)
            weights = [.. from point in frame.Reference.Quadrature from inner in weights select inner * point.Weight];
        return weights.Select((weight, i) => weight * a[i] * b[i] * c[i]).Sum();
    }

    private static double[] AtPoints(Frame frame, Tile tile, double[] values, IReadOnlyList<int> orders)
    {
        double[] points = [.. frame.Reference.Quadrature.Select(point => point.X)], modes = new double[8];
        for (int axis = 0, inner = 1; axis < frame.Dimension; axis++, inner *= points.Length)
        {
            var next = new double[values.Length / 8 * points.Length];
            for (int i = 0; i < next.Length; i++)
            {
                frame.Reference.Evaluate(points[i / inner % points.Length], orders[axis], modes);
                for (int k = 0; k < 8; k++)
                    next[i] += modes[k] * values[i % inner + inner * (k + i / inner / points.Length * 8)];
                next[i] /= Math.Pow(tile.Width(axis), orders[axis]);
            }

            values = next;
        }

        return values;
    }
}
