using Frames.Tests.Core;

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
        Tiling tiling = RandomTrees.MakeFrame(shape, "b-splines", order, energyOrder).Tiling;
        var random = new Random(order);
        int[] Orders()
        {
            int[] axes = random.GetItems([.. Enumerable.Range(-1, domain.Dimension + 1)], energyOrder);
            return [.. Enumerable.Range(0, domain.Dimension).Select(axis => axes.Count(along => along == axis))];
        }

        double[] Function() => [.. Enumerable.Range(0, tiling.TileSize).Select(_ => random.NextDouble() - 0.5)];
        var form =
            new TrilinearForm(Enumerable.Range(1, 3).Select(weight => new ProductTerm(weight, Orders(), Orders(), Orders())));
        (Tile tile, double[] u, double[] w, double[] v) =
            (tiling.Forest.Child(tiling.Forest[0], 0), Function(), Function(), Function());

        double[] square = new double[tiling.TileSize], derivative = new double[tiling.TileSize];
        fixed (double* pu = u, pw = w, ps = square, pd = derivative)
        {
            var products = new TileProducts(tiling, form);
            products.AddSquare(tile, 2, pu, ps);
            products.AddDerivative(tile, 2, pu, pw, pd);
        }

        double Plain(double[] first, double[] second) => 2 * form.Terms.Sum(term => term.Weight * Integral(
            tiling,
            tile,
            AtPoints(tiling, tile, first, term.First),
            AtPoints(tiling, tile, second, term.Second),
            AtPoints(tiling, tile, v, term.Test)));
        Assert.That(VectorMath.Dot(square, v), Is.EqualTo(Plain(u, u)).Within(1e-8).Percent);
        Assert.That(VectorMath.Dot(derivative, v), Is.EqualTo(Plain(u, w) + Plain(w, u)).Within(1e-8).Percent);
    }

    private static double Integral(Tiling tiling, Tile tile, double[] a, double[] b, double[] c)
    {
        double[] weights = [tile.Volume];
        for (int axis = 0; axis < tiling.Dimension; axis++)
            weights = [.. from point in tiling.Reference.Quadrature from inner in weights select inner * point.Weight];
        return weights.Select((weight, i) => weight * a[i] * b[i] * c[i]).Sum();
    }

    private static double[] AtPoints(Tiling tiling, Tile tile, double[] values, IReadOnlyList<int> orders)
    {
        double[] points = [.. tiling.Reference.Quadrature.Select(point => point.X)], modes = new double[8];
        for (int axis = 0, inner = 1; axis < tiling.Dimension; axis++, inner *= points.Length)
        {
            var next = new double[values.Length / 8 * points.Length];
            for (int i = 0; i < next.Length; i++)
            {
                tiling.Reference.Evaluate(points[i / inner % points.Length], orders[axis], modes);
                for (int k = 0; k < 8; k++)
                    next[i] += modes[k] * values[i % inner + inner * (k + i / inner / points.Length * 8)];
                next[i] /= Math.Pow(tile.Width(axis), orders[axis]);
            }

            values = next;
        }

        return values;
    }
}
