using Frames.Recovery;

namespace Frames.Experiments;

/// <summary>The matrices and signals of the sparse-recovery experiments.</summary>
internal static class RecoveryModels
{
    /// <summary>The certified minimiser of J_α, as a reference.</summary>
    /// <exception cref="OperationCanceledException">The user interrupted it.</exception>
    public static double[] Minimiser(this Laboratory laboratory, ILinearOperator a, double[] y, double alpha)
    {
        RecoveryResult result = SparseRecovery.Penalised(a, y, alpha, new() { Tolerance = 1e-12 }, laboratory.Cancellation);
        laboratory.Cancellation.ThrowIfCancellationRequested();
        return result.Optimality < 1e-8
            ? [.. result.Solution]
            : throw new InvalidOperationException($"No reference: {result.Status}.");
    }

    public static DenseMatrix WithUnitColumns(IEnumerable<double[]> columns) =>
        new([.. columns.Select(column => Vectors.Times(column, 1 / Vectors.Norm(column)))]);

    /// <summary>Uniform entries, and then unit columns.</summary>
    public static DenseMatrix Uniform(Random random, int rows, int columns) => WithUnitColumns(
        Enumerable.Range(0, columns).Select(_ => Enumerable.Range(0, rows).Select(_ => random.NextDouble() - 0.5).ToArray()));

    /// <summary>Random orthonormal vectors.</summary>
    public static double[][] Orthonormal(Random random, int count, int length)
    {
        var qr = new UpdatedQr(new double[length]);
        double[][] vectors = [.. Enumerable.Range(0, count).Select(_ => random.Gaussians(length))];
        foreach (double[] vector in vectors)
            qr.TryAppend(vector, out _);
        return vectors;
    }

    /// <summary>A vector with values at random places.</summary>
    public static double[] Sparse(Random random, int length, int nonzeros, Func<double> value)
    {
        double[] u = [.. Enumerable.Range(0, length).Select(j => j < nonzeros ? value() : 0)];
        random.Shuffle(u);
        return u;
    }

    /// <summary>The 50 × 52 case: each of the first 50 columns is nearly the residual that the ones before it leave.</summary>
    public static (DenseMatrix A, double[] Y) PursuitTrap()
    {
        const int Rows = 50;
        static double[] Unit(int i) => [.. Enumerable.Range(0, Rows).Select(row => row == i ? 1.0 : 0)];
        double[] y = [.. Enumerable.Range(0, Rows).Select(row => row >= Rows - 2 ? 0.5 : 0)];
        var qr = new UpdatedQr(y);
        List<double[]> columns = [];
        for (int i = 0; i < Rows; i++)
        {
            columns.Add([.. qr.Remainder]);
            columns[i][i] -= 0.15;
            qr.TryAppend([.. columns[i]], out _);
        }

        return (WithUnitColumns([.. columns, Unit(Rows - 1), Unit(Rows - 2)]), y);
    }

    /// <summary>The Haar basis and the periodic Daubechies basis with eight taps, each on six levels of 128 points.</summary>
    public static DenseMatrix TwoWaveletBases()
    {
        double[] haar = [Math.Sqrt(0.5), Math.Sqrt(0.5)];
        double[] daubechies =
        [
            0.2303778133088965, 0.7148465705529157, 0.6308807679298589, -0.02798376941685985,
            -0.1870348117190931, 0.03084138183556076, 0.0328830116668852, -0.01059740178506903,
        ];
        return WithUnitColumns(
            from filter in new[] { haar, daubechies } from k in Enumerable.Range(0, 128) select Synthesis(filter, k));

        static double[] Synthesis(double[] filter, int index)
        {
            var x = new double[128];
            x[index] = 1;
            for (int half = 2; half < x.Length; half *= 2)
            {
                var fine = new double[2 * half];
                for (int k = 0; k < half; k++)
                {
                    for (int t = 0; t < filter.Length; t++)
                        fine[(2 * k + t) % fine.Length] += filter[t] * x[k] + (1 - t % 2 * 2) * filter[^(t + 1)] * x[half + k];
                }

                fine.CopyTo(x, 0);
            }

            return x;
        }
    }

    /// <summary>Dynamic PET, 26 × 62: the arterial input h, and its convolutions with exp(−bt) for b = 0, 0.1, …, 6.</summary>
    public static (DenseMatrix A, double[] Truth) Pet()
    {
        const int StepsPerSecond = 10;
        int[] times = [.. Enumerable.Range(0, 15).Select(k => 20 + 5 * k), 100, 110, 120, 140, 160, 180, 200, 230, 260, 290, 320];
        static double Input(double t) => t / 8 * Math.Exp(0.5 - t * t / 128);
        double[] Response(double b)
        {
            var w = new double[times[^1] * StepsPerSecond + 1];
            for (int n = 1; n < w.Length; n++)
                w[n] = w[n - 1] + (Input((n - 1.0) / StepsPerSecond) - b * w[n - 1]) / StepsPerSecond;
            return Array.ConvertAll(times, t => w[t * StepsPerSecond]);
        }

        var truth = new double[62];
        truth[0] = 0.931;
        truth[15] = 1.270;
        return (WithUnitColumns(
            [Array.ConvertAll(times, t => Input(t)), .. Enumerable.Range(0, 61).Select(j => Response(0.1 * j))]), truth);
    }

    /// <summary>Random rows of the orthonormal cosine transform, with singular values 0.99 and then 0.11 down to 0.01.</summary>
    public static DenseMatrix PartialCosine(Random random, int rows, int columns)
    {
        int[] frequencies = [.. Enumerable.Range(0, columns)];
        random.Shuffle(frequencies);
        return DenseMatrix.Of(rows, columns, (i, j) => (i == 0 ? 0.99 : 0.11 - 0.1 * (i - 1) / (rows - 2))
            * Math.Sqrt((frequencies[i] == 0 ? 1.0 : 2.0) / columns) * double.CosPi((j + 0.5) * frequencies[i] / columns));
    }
}
