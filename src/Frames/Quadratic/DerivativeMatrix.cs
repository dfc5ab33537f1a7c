using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Frames;

/// <summary>
/// What <see cref="TileProducts.AddDerivative"/> does on a plane tile, as a matrix between its modes. Each factor of a term that
/// is varied gives a summand Yᵀ W X, where W is the other factor at the Gauss points, and X and Y hold the products of a trial
/// and a test mode at the points of an axis.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe class DerivativeMatrix
{
    /// <summary>The modes of a tile, and the pairs of modes along an axis.</summary>
    private const int Size = 64;

    private readonly Tiling tiling;
    private readonly TileProducts products;
    private readonly ProductTerm[] summands;
    private readonly int points;

    /// <summary>The X of the summands, which vary their second factors, one below another; their Yᵀ side by side.</summary>
    private readonly double[] alongX, alongY;

    public DerivativeMatrix(Tiling tiling, TrilinearForm form, TileProducts products)
    {
        this.tiling = tiling;
        this.products = products;
        summands = [.. form.Terms, .. form.Terms.Select(term => term with { First = term.Second, Second = term.First })];
        points = products.Points;
        int rows = summands.Length * points;
        alongX = new double[rows * Size];
        alongY = new double[rows * Size];
        for (int row = 0; row < rows; row++)
        {
            (ProductTerm term, int point) = (summands[row / points], row % points);
            double Pair(int axis, int pair) =>
                products.ModesAt(point, term.Second[axis])[pair / 8] * products.WeightedModesAt(point, term.Test[axis])[pair % 8];
            for (int pair = 0; pair < Size; pair++)
            {
                alongX[row * Size + pair] = Pair(0, pair);
                alongY[pair * rows + row] = Pair(1, pair);
            }
        }
    }

    /// <summary>Adds factor · (c(u, w, mode) + c(w, u, mode)) to a row of moments, for the w in each row of directions.</summary>
    public void Add(Tile tile, double factor, double* u, DenseView directions, DenseView moments)
    {
        int rows = summands.Length * points;
        double* scratch = stackalloc double[(rows + 2 * Size) * Size + points * points];
        new Span<double>(scratch, (rows + Size) * Size).Clear();
        var halfSummed = new DenseView(scratch, rows, Size, Size);
        var byPairs = new DenseView(halfSummed[rows], Size, Size, Size);
        var byModes = new DenseView(byPairs[Size], Size, Size, Size);
        var field = new DenseView(byModes[Size], points, points, points);
        fixed (double* x = alongX, y = alongY)
        {
            for (int i = 0; i < summands.Length; i++)
            {
                Range own = (i * points)..((i + 1) * points);
                Evaluate(u, summands[i].First, field);
                Multiply(Weight(tile, summands[i]), field, new DenseView(x, rows, Size, Size)[own, ..], halfSummed[own, ..]);
            }

            Multiply(1, new DenseView(y, Size, rows, rows), halfSummed, byPairs);
        }

        // From (trial y, test y) by (trial x, test x) to a row for each trial mode.
        for (int trial = 0; trial < Size; trial++)
        {
            for (int testY = 0; testY < 8; testY++)
                Vector512.Load(byPairs[trial / 8 * 8 + testY] + trial % 8 * 8).Store(byModes[trial] + 8 * testY);
        }

        Multiply(factor, directions, byModes, moments);
    }

    private static double Weight(Tile tile, ProductTerm term)
    {
        double Scale(int axis) => Math.Pow(tile.Width(axis), 1 - term.First[axis] - term.Second[axis] - term.Test[axis]);
        return term.Weight * Scale(0) * Scale(1);
    }

    /// <summary>Writes a derivative of a function at the points, x fastest.</summary>
    private void Evaluate(double* u, IReadOnlyList<int> orders, DenseView field)
    {
        (int orderX, int orderY) = (orders[0], orders[1]);
        for (int y = 0; y < points; y++)
        {
            ReadOnlySpan<double> modes = products.ModesAt(y, orderY);
            Vector512<double> line = default;
            for (int slot = 0; slot < 8; slot++)
                line += modes[slot] * Vector512.Load(u + 8 * slot);
            for (int x = 0; x < points; x++)
                field[y][x] = Vector512.Dot(line, Vector512.Create(products.ModesAt(x, orderX)));
        }
    }

    private void Multiply(double factor, DenseView a, DenseView b, DenseView c) =>
        DenseProduct.Add(factor, a, b, c, tiling.Kernels.Lanes, tiling.Workers);
}
