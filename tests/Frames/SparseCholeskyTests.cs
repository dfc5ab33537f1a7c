using MathNet.Numerics.LinearAlgebra;

namespace Frames.Tests.Core;

public unsafe class SparseCholeskyTests
{
    [Test]
    public void EveryLaneAgreesWithADenseSolve([Range(1, 10)] int seed)
    {
        var random = new Random(seed);
        int size = random.Next(1, 60);

        // Springs between random unknowns, some of them twice, and one from each to the ground.
        List<(int, int)> entries = [];
        List<double> values = [];
        Matrix<double>[] dense = [.. Enumerable.Range(0, 8).Select(_ => Matrix<double>.Build.Dense(size, size))];
        void Add(int i, int j, double sign, double[] lanes)
        {
            entries.Add((i, j));
            values.AddRange(lanes.Select(lane => sign * lane));
            for (int lane = 0; lane < 8; lane++)
                dense[lane][j, i] = dense[lane][i, j] += sign * lanes[lane];
        }

        for (int spring = 0; spring < 3 * size; spring++)
        {
            int i = spring % size, j = spring < size ? i : random.Next(size);
            double[] stiffness = [.. dense.Select(_ => 0.1 + random.NextDouble())];
            Add(i, i, 1, stiffness);
            if (i == j)
                continue;
            Add(j, j, 1, stiffness);
            Add(i, j, -1, stiffness);
        }

        double[] b = [.. Enumerable.Range(0, 8 * size).Select(_ => random.NextDouble() - 0.5)], x = [.. b];
        static int[] Places(int count) => [.. Enumerable.Range(0, count).Select(i => 8 * i)];
        var arena = new Arena();
        fixed (double* matrix = values.ToArray(), vector = x)
        {
            var pattern = new SparsePattern(size, [.. entries]);
            var factors = new SparseCholesky<Lanes512>(pattern, matrix, Places(entries.Count), Places(size), arena);
            Assert.That(factors.Solve(vector), Is.EqualTo(VectorMath.Dot(b, x)).Within(1e-10));
        }

        GC.KeepAlive(arena);
        for (int lane = 0; lane < 8; lane++)
        {
            Vector<double> expected = dense[lane].Solve(Vector<double>.Build.Dense(size, i => b[8 * i + lane]));
            Assert.That(Places(size).Select(place => x[place + lane]), Is.EqualTo(expected.ToArray()).Within(1e-11));
        }
    }

    /// <summary>Row by row, a grid of n × n unknowns fills n³ entries.</summary>
    [Test]
    public void TheOrderingKeepsAGridSparse()
    {
        const int N = 60;
        (int, int)[] entries = [..
            from i in Enumerable.Range(0, N * N)
            from j in new[] { i, i % N > 0 ? i - 1 : i, i >= N ? i - N : i }
            select (i, j)];
        Assert.That(new SparsePattern(N * N, entries).Columns.Items, Has.Length.LessThan(N * N * N / 3));
    }
}
