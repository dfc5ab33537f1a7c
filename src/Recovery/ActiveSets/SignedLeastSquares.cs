using System.Runtime.InteropServices;

namespace Frames.Recovery;

/// <summary>
/// Minimises ‖A u − y‖² + 2α⟨s, u⟩ over the u that have given signs s on some columns and vanish elsewhere, by the
/// active-set method of Lawson and Hanson in vⱼ = sⱼuⱼ ≥ 0. With a radius in the goal, α is the multiplier of ⟨s, u⟩ ≤ R.
/// Each solve starts from the last one's solution and factorisation. The columns in use stay independent.
/// </summary>
internal sealed class SignedLeastSquares(LinearProblem problem, Goal goal, Budget budget)
{
    private readonly UpdatedQr qr = new(problem.Y);
    private readonly List<(int Index, double Sign)> support = [];
    private readonly List<double> v = [];

    /// <summary>R⁻ᵀ(1, …, 1), so that Q z is the shortest vector whose product with each column in use is its sign.</summary>
    private double[] z = [];

    public double Alpha { get; private set; } = goal.Alpha;

    public double[] U
    {
        get
        {
            var u = new double[problem.A.Columns];
            foreach ((int position, (int index, double sign)) in support.Index())
                u[index] = sign * v[position];
            return u;
        }
    }

    /// <summary>y − A u, from the factorisation and so without cancellation.</summary>
    public double[] Residual()
    {
        qr.Refresh();
        double[] residual = [.. qr.Remainder];
        if (Alpha > 0)
            qr.AddCombination(z, Alpha, residual);
        return residual;
    }

    /// <summary>Begins from the support and signs of a guess, its weightiest entries first.</summary>
    public void Start(double[] guess)
    {
        foreach (int j in Enumerable.Range(0, guess.Length).Where(j => guess[j] != 0)
            .OrderByDescending(j => Math.Abs(guess[j]) * problem.Norms[j]).TakeWhile(_ => budget.Interruption is null))
        {
            double sign = Math.Sign(guess[j]);
            TryAppend(j, sign, Vectors.Times(problem.A.Column(j), sign), Math.Abs(guess[j]), out _);
        }

        Settle();
    }

    /// <summary>Solves the problem on the present support together with these columns, none of which is in use.</summary>
    public void Admit(IReadOnlyList<(int Index, double Sign)> candidates)
    {
        List<(int Index, double Sign)> pool = [.. candidates, .. support];
        var columns = new double[]?[pool.Count];
        HashSet<int> refused = [];
        for (int round = 0; round < 3 * pool.Count && budget.Interruption is null; round++)
        {
            HashSet<int> used = [.. support.Select(entry => entry.Index), .. refused];
            int[] waiting = [.. Enumerable.Range(0, pool.Count).Where(k => !used.Contains(pool[k].Index))];
            if (waiting.Length == 0)
                return;

            double[] residual = Residual(), g = new double[waiting.Length];
            ColumnKernels.Dots(Array.ConvertAll(waiting, Column), residual, g);
            (double gain, int best) = waiting.Select((k, i) => ((g[i] - Alpha) / problem.Norms[pool[k].Index], k)).Max();
            if (!(gain > Optimality.Slack * Vectors.Norm(residual)))
                return;
            if (!TryEnter(pool[best].Index, pool[best].Sign, Column(best)))
                refused.Add(pool[best].Index);
        }

        double[] Column(int k) => columns[k] ??= Vectors.Times(problem.A.Column(pool[k].Index), pool[k].Sign);
    }

    /// <summary>
    /// Drops the smallest entries for as long as the residual stays within a limit: they are zeros blurred by round-off.
    /// </summary>
    public void Prune(double limit)
    {
        while (v.Count > 0)
        {
            (double share, int position) = v.Select((value, i) => (value * problem.Norms[support[i].Index], i)).Min();
            if (share > 1e-5 * problem.DataNorm)
                return;
            (int Index, double Sign)[] before = [.. support];
            Remove(position);
            Settle();
            if (Vectors.Norm(Residual()) > limit)
            {
                Admit([.. before.Except(support)]);
                return;
            }
        }
    }

    /// <summary>Moves q the least distance that makes ⟨Aⱼ, q⟩ = sign uⱼ on the support.</summary>
    public void FitSigns(double[] q)
    {
        qr.Orthogonalise(q, new double[qr.Count]);
        qr.Orthogonalise(q, new double[qr.Count]);
        qr.AddCombination(z, 1, q);
    }

    private bool TryEnter(int index, double sign, double[] column)
    {
        if (!TryAppend(index, sign, [.. column], 0, out Span<double> projection))
        {
            // The column is a combination c of those in use. If Σc > 1 it does their work at a smaller ℓ₁ norm,
            // and takes over until one of them has nothing left: a step of the simplex method.
            double[] c = qr.Solve(projection);
            if (Alpha == 0 || !(c.Sum() > 1 + UpdatedQr.Dependence))
                return false;
            (double step, int leaving) = Enumerable.Range(0, c.Length).Where(i => c[i] > 0).Min(i => (v[i] / c[i], i));
            Vectors.AddScaled(CollectionsMarshal.AsSpan(v), -step, c);
            Remove(leaving);
            TryAppend(index, sign, [.. column], step, out _);
        }

        Settle();
        return support.Count > 0 && support[^1].Index == index;
    }

    /// <summary>
    /// Walks towards the minimiser without sign constraints, and drops each entry that reaches zero on the way.
    /// </summary>
    private void Settle()
    {
        while (true)
        {
            double[] target = Target();
            (double step, int blocking) = (1, -1);
            for (int i = 0; i < target.Length; i++)
            {
                double reach = v[i] > 0 ? v[i] / (v[i] - target[i]) : 0;
                if (target[i] <= 0 && reach <= step)
                    (step, blocking) = (reach, i);
            }

            for (int i = 0; i < target.Length; i++)
                v[i] = blocking < 0 ? target[i] : v[i] + step * (target[i] - v[i]);
            if (blocking < 0)
                return;
            Remove(blocking);
        }
    }

    /// <summary>R⁻¹(Qᵀy − α z), whose sum is ⟨z, Qᵀy − α z⟩.</summary>
    private double[] Target()
    {
        z = qr.SolveTransposedForOnes();
        double[] right = [.. qr.Coordinates];
        double Excess(double radius) => (Vectors.Dot(z, right) - radius) / Vectors.Dot(z, z);
        if (goal.Radius is not null)
            Alpha = z.Length == 0 ? 0 : Math.Max(Excess(goal.Radius.Value), 0);
        Vectors.AddScaled(right, -Alpha, z);

        // A small radius is lost in that difference, and each further pass finds 16 more of its digits.
        for (int pass = 0; pass < 20 && Alpha > 0 && goal.Radius is double radius; pass++)
        {
            if (Math.Abs(Vectors.Dot(z, right) - radius) <= 1e-14 * radius)
                break;
            Vectors.AddScaled(right, -Excess(radius), z);
        }

        return qr.Solve(right);
    }

    private bool TryAppend(int index, double sign, double[] column, double value, out Span<double> projection)
    {
        if (!qr.TryAppend(column, out projection))
            return false;
        support.Add((index, sign));
        v.Add(value);
        return true;
    }

    private void Remove(int position)
    {
        qr.RemoveAt(position);
        support.RemoveAt(position);
        v.RemoveAt(position);
    }
}
