using System.Runtime.CompilerServices;
using MathNet.Numerics.Integration;

namespace Frames;

/// <summary>
/// A <see cref="TrilinearForm"/> on one tile, exactly, by sum factorisation. The Gauss points of an axis come in groups of
/// eight, so that going to the points and back is the same product of 8 × 8 matrices as everything else.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe class TileProducts
{
    private readonly Tiling tiling;

    /// <summary>The distinct derivatives of the functions and of the test function, and those that each term takes.</summary>
    private readonly int[][] trials, tests;
    private readonly (double Weight, int First, int Second, int Test)[] terms;

    /// <summary>Matrices by derivative and group: the modes at the points, and the same times the weights.</summary>
    private readonly int firstValues, firstWeighted, groups;

    /// <param name="tiling">Whose tiles.</param>
    /// <param name="form">What to integrate.</param>
    /// <param name="mostPoints">A limit on the points along an axis, if the integrals need not be exact.</param>
    public TileProducts(Tiling tiling, TrilinearForm form, int mostPoints = int.MaxValue)
    {
        form.Check(tiling);
        this.tiling = tiling;
        static int[][] Distinct(IEnumerable<IReadOnlyList<int>> all) =>
            [.. all.DistinctBy(orders => string.Join(',', orders)).Select(orders => orders.ToArray())];
        static int Find(int[][] among, IReadOnlyList<int> orders) => Array.FindIndex(among, other => other.SequenceEqual(orders));
        trials = Distinct(form.Terms.SelectMany(term => new[] { term.First, term.Second }));
        tests = Distinct(form.Terms.Select(term => term.Test));
        terms = [.. form.Terms.Select(t => (t.Weight, Find(trials, t.First), Find(trials, t.Second), Find(tests, t.Test)))];

        ReferenceTile reference = tiling.Reference;
        // Three splines have degree 3 (order − 1) less their derivatives, and n Gauss points are exact to degree 2n − 1.
        int fewest = form.Terms.Min(t => Enumerable.Range(0, tiling.Dimension).Min(i => t.First[i] + t.Second[i] + t.Test[i]));
        int degree = Math.Max(3 * (reference.Order - 1) - fewest, 2);
        int count = Math.Min(degree / 2 + 1, mostPoints / reference.Cells);
        var rule = new GaussLegendreRule(0, 1, count);
        groups = (count * reference.Cells + 7) / 8;

        double[] values = new double[64 * groups * (reference.EnergyOrder + 1)], weighted = new double[values.Length];
        for (int derivative = 0; derivative <= reference.EnergyOrder; derivative++)
        {
            for (int point = 0; point < count * reference.Cells; point++)
            {
                (int cell, int node) = Math.DivRem(point, count);
                int row = 64 * groups * derivative + 8 * point;
                reference.Evaluate((cell + rule.GetAbscissa(node)) / reference.Cells, derivative, values.AsSpan(row, 8));
                for (int mode = 0; mode < 8; mode++)
                    weighted[row + mode] = values[row + mode] * rule.GetWeight(node) / reference.Cells;
            }
        }

        firstValues = tiling.Matrices.Add(values);
        firstWeighted = tiling.Matrices.Add(weighted);
    }

    public TileKernels Kernels => tiling.Kernels;

    /// <summary>The Gauss points along an axis, with some of no weight that fill the last group.</summary>
    public int Points => 8 * groups;

    /// <summary>A derivative of the modes at one of them.</summary>
    public ReadOnlySpan<double> ModesAt(int point, int derivative) => RowOf(firstValues, point, derivative);

    /// <summary>The same times the point's weight.</summary>
    public ReadOnlySpan<double> WeightedModesAt(int point, int derivative) => RowOf(firstWeighted, point, derivative);

    /// <summary>Adds factor · c(u, u, mode) for every mode of a tile.</summary>
    public void AddSquare(Tile tile, double factor, double* u, double* moments) => Add(tile, factor, u, null, moments);

    /// <summary>Adds the derivative of that at u in the direction w: factor · (c(u, w, mode) + c(w, u, mode)).</summary>
    public void AddDerivative(Tile tile, double factor, double* u, double* w, double* moments) =>
        Add(tile, factor, u, w, moments);

    private ReadOnlySpan<double> RowOf(int first, int point, int derivative) =>
        tiling.Matrices[first + groups * derivative + point / 8].Slice(point % 8 * 8, 8);

    private void Add(Tile tile, double factor, double* u, double* w, double* moments)
    {
        double* weights = stackalloc double[terms.Length];
        for (int i = 0; i < terms.Length; i++)
        {
            weights[i] = factor * terms[i].Weight * tile.Volume;
            for (int axis = 0; axis < Kernels.Dimension; axis++)
            {
                int derivatives = trials[terms[i].First][axis] + trials[terms[i].Second][axis] + tests[terms[i].Test][axis];
                for (double width = tile.Width(axis); derivatives > 0; derivatives--)
                    weights[i] /= width;
            }
        }

        int functions = w is null ? 1 : 2;
        double* scratch = stackalloc double[Kernels.Dimension * (functions * trials.Length + tests.Length) * Kernels.Size + 8];
        Sweep(0, functions, u, w, moments, weights, TileBuffer.Align(scratch));
    }

    /// <summary>
    /// Takes one axis to each group of points, does the remaining axes there, and tests. Before the first axis all derivatives
    /// share one tile; after it each has its own.
    /// </summary>
    private void Sweep(int axis, int functions, double* u, double* w, double* moments, double* weights, double* scratch)
    {
        int size = Kernels.Size, stride = axis == 0 ? 0 : size;
        double* matrices = tiling.Matrices.Pointer;
        double* nextU = scratch, nextW = nextU + (functions - 1) * trials.Length * size, sums = nextW + trials.Length * size;
        for (int group = 0; group < groups; group++)
        {
            for (int i = 0; i < trials.Length; i++)
            {
                double* toPoints = new Band(firstValues + groups * trials[i][axis] + group).Transpose(matrices);
                Kernels.Along(axis, toPoints, u + i * stride, nextU + i * size, add: false);
                if (functions == 2)
                    Kernels.Along(axis, toPoints, w + i * stride, nextW + i * size, add: false);
            }

            new Span<double>(sums, tests.Length * size).Clear();
            if (axis + 1 < Kernels.Dimension)
                Sweep(axis + 1, functions, nextU, nextW, sums, weights, sums + tests.Length * size);
            else
                Multiply(nextU, nextW, sums, weights);

            for (int i = 0; i < tests.Length; i++)
            {
                double* toModes = new Band(firstWeighted + groups * tests[i][axis] + group).Rows(matrices);
                Kernels.Along(axis, toModes, sums + i * size, moments + i * stride, add: true);
            }
        }
    }

    private void Multiply(double* u, double* w, double* sums, double* weights)
    {
        int size = Kernels.Size;
        for (int i = 0; i < terms.Length; i++)
        {
            (_, int first, int second, int test) = terms[i];
            Kernels.AddProduct(weights[i], u + first * size, w + second * size, sums + test * size);
            if (u != w)
                Kernels.AddProduct(weights[i], w + first * size, u + second * size, sums + test * size);
        }
    }
}
