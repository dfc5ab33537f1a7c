using System.ComponentModel;
using System.Globalization;
using System.Runtime.InteropServices;
using Frames.Recovery;

namespace Frames.Benchmarks;

/// <summary>
/// The default penalised solver against scikit-learn: processor seconds on one thread to the same optimality residual.
/// </summary>
internal static class RecoveryComparison
{
    private const int Rows = 1000, Columns = 5000, Runs = 5;
    private const double Tolerance = 1e-6;
    private const string Script = "benchmarks/Recovery/scikit.py", Problem = Published.Folder + "/lasso.bin";

    public static int Run()
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            if (!File.Exists(Script))
                throw new InvalidOperationException("run this from the root of the checkout");
            Directory.CreateDirectory(Published.Folder);
            Console.WriteLine(
                "| Columns | α/‖Aᵀy‖∞ | Non-zeros | `auto` | `Lasso` | `LassoLars` | Ratio | Optimality of the three |");
            Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|---|");
            Compare(correlation: 0, share: 0.1);
            Compare(correlation: 0, share: 0.01);
            Compare(correlation: 0, share: 0.002);
            Compare(correlation: 0.9, share: 0.01);
            return 0;
        }
        catch (Exception fault) when (fault is InvalidOperationException or Win32Exception)
        {
            Console.Error.WriteLine(fault.Message);
            return 2;
        }
    }

    /// <summary>Gaussian columns, each correlated with the one before; 100 true entries, and 5% noise.</summary>
    private static void Compare(double correlation, double share)
    {
        var random = new Random(1);
        var columns = new double[Columns][];
        for (int j = 0; j < Columns; j++)
        {
            columns[j] = Vectors.Times(random.Gaussians(Rows), Math.Sqrt((1 - correlation * correlation) / Rows));
            if (j > 0)
                Vectors.AddScaled(columns[j], correlation, columns[j - 1]);
        }

        double[] truth = [.. random.Gaussians(100), .. new double[Columns - 100]];
        random.Shuffle(truth);
        double[] y = new DenseMatrix(columns).Apply(truth);
        Vectors.AddScaled(y, 0.05 * Vectors.Norm(y) / Math.Sqrt(Rows), random.Gaussians(Rows));
        double alpha = share * Vectors.MaxNorm(new DenseMatrix(columns).ApplyAdjoint(y));

        // Both sides start from a matrix that lies in memory by columns, and both check it and measure its columns.
        (double seconds, RecoveryResult result) = Enumerable.Range(0, Runs).Select(_ =>
        {
            TimeSpan start = Environment.CpuUsage.TotalTime;
            RecoveryResult solved = SparseRecovery.Penalised(new DenseMatrix(columns), y, alpha, new() { Tolerance = Tolerance });
            return ((Environment.CpuUsage.TotalTime - start).TotalSeconds, solved);
        }).MinBy(run => run.TotalSeconds);

        using (FileStream file = File.Create(Problem))
        {
            foreach (double[] vector in columns.Append(y).Append([.. result.Solution]))
                file.Write(MemoryMarshal.AsBytes(vector.AsSpan()));
        }

        double[] peer = [.. Published.Execute("/usr/bin/python3", $"{Script} {Problem} {Rows} {Columns} {alpha:R} {Tolerance}")
            .Split(' ').Select(word => double.Parse(word, CultureInfo.InvariantCulture))];
        File.Delete(Problem);
        Console.WriteLine($"| {(correlation == 0 ? "independent" : $"correlation {correlation}")} | {share} | {result.Nonzeros} "
            + $"| {seconds:F3} | {peer[0]:F3} | {peer[1]:F3} | {Math.Min(peer[0], peer[1]) / seconds:F1} "
            + $"| {peer[2]:0e0}, {peer[3]:0e0}, {peer[4]:0e0} |");
    }
}
