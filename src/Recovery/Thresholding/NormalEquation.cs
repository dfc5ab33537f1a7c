using System.Runtime.InteropServices;
using Frames.Adaptive;
using Entries = System.Collections.Generic.Dictionary<int, double>;

namespace Frames.Recovery;

/// <summary>
/// AᵀA u = Aᵀy with the inexact product of Cohen, Dahmen and DeVore: large entries meet accurate columns of AᵀA, and small
/// ones meet columns cut to their largest entries. A column is computed when it is first needed.
/// </summary>
internal sealed class NormalEquation(ILinearOperator a, double[] y) : IAdaptiveOperator<Entries>
{
    private readonly Ranked?[] columns = new Ranked?[a.Columns];
    private readonly Ranked rhs = new(a.ApplyAdjoint(y).Index());
    private readonly double[] sum = new double[a.Columns];

    /// <summary>
    /// The top of the spectrum at both ends: thresholding needs no lower bound, and AᵀA seldom has a useful one.
    /// </summary>
    public SpectralBounds Spectrum { get; } = a.EstimateNorm() is > 0 and double norm ? new(norm * norm, norm * norm) : new(1, 1);

    public Entries Zero => [];

    /// <summary>The entries of AᵀA that the products have used, and those that exact products would have.</summary>
    public (long Used, long Exact) Work { get; private set; }

    public Entries Apply(Entries w, double tolerance)
    {
        AddProduct(w, 1, tolerance);
        return TakeSum();
    }

    public Entries Rhs(double tolerance) => rhs.Within(tolerance);

    public Entries Residual(Entries w, double tolerance)
    {
        rhs.AddTo(sum, 1, tolerance / 2);
        AddProduct(w, -1, tolerance / 2);
        return TakeSum();
    }

    public Entries Coarse(Entries w, double tolerance) =>
        new Ranked(w.Select(entry => (entry.Key, entry.Value))).Within(tolerance);

    public Entries Add(Entries x, double factor, Entries y)
    {
        Entries result = new(x);
        foreach ((int i, double value) in y)
            CollectionsMarshal.GetValueRefOrAddDefault(result, i, out _) += factor * value;
        return result;
    }

    public double Dot(Entries x, Entries y) => x.Sum(entry => entry.Value * y.GetValueOrDefault(entry.Key));

    /// <summary>Each entry of w gets an equal share of the tolerance.</summary>
    private void AddProduct(Entries w, double sign, double tolerance)
    {
        foreach ((int j, double value) in w)
        {
            Ranked column = columns[j] ??= new Ranked(a.ApplyAdjoint(a.Column(j)).Index());
            Work = (Work.Used + column.AddTo(sum, sign * value, tolerance / w.Count), Work.Exact + column.Count);
        }
    }

    private Entries TakeSum()
    {
        var entries = new Entries(Vectors.Nonzeros(sum));
        for (int i = 0; i < sum.Length; i++)
        {
            if (sum[i] != 0)
                entries.Add(i, sum[i]);
        }

        Array.Clear(sum);
        return entries;
    }

    /// <summary>A vector's non-zero entries by falling size, with the norm of what follows each.</summary>
    private sealed class Ranked
    {
        private readonly (int Index, double Value)[] entries;
        private readonly double[] tails;

        public Ranked(IEnumerable<(int Index, double Value)> all)
        {
            entries = [.. all.Where(entry => entry.Value != 0).OrderByDescending(entry => Math.Abs(entry.Value))];
            tails = new double[Count + 1];
            for (int k = Count - 1; k >= 0; k--)
                tails[k] = double.Hypot(tails[k + 1], entries[k].Value);
        }

        public int Count => entries.Length;

        public Entries Within(double tolerance) => entries.TakeWhile((_, k) => tails[k] > tolerance).ToDictionary();

        /// <summary>Adds a multiple of the vector to within a tolerance, and returns how many entries that took.</summary>
        public int AddTo(double[] target, double factor, double tolerance)
        {
            int k = 0;
            for (double allowed = tolerance / Math.Abs(factor); tails[k] > allowed; k++)
                target[entries[k].Index] += factor * entries[k].Value;
            return k;
        }
    }
}
