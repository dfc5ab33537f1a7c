using System.Runtime.InteropServices;
using Frames.Adaptive;
using Entries = System.Collections.Generic.Dictionary<int, double>;

namespace Frames.Recovery;

/// <summary>
/// A-ISTA: u ← S(u + τ(RHS − APPLY[u])) for min ⟨u, G u⟩ − 2⟨f, u⟩ + 2α Σ wᵢ|uᵢ|, over a possibly infinite index set.
/// With G and f preconditioned and w the diagonal of the preconditioner it is PDA-ISTA. Errors that fall geometrically
/// keep the linear rate of D-ISTA, and the supports bounded.
/// </summary>
internal sealed class AdaptiveIsta(IAdaptiveOperator<Entries> equation, Func<int, double> weight, double stepSize)
{
    /// <summary>The error of a product, as a share of the violation that it is to remove.</summary>
    private const double Share = 0.1;

    public Entries U { get; private set; } = [];

    /// <summary>
    /// Runs with decreasing thresholds, and with products as accurate as the last violation calls for. The optimality
    /// residual includes their error, for which it needs a lower bound on the weights.
    /// </summary>
    public (RecoveryStatus Status, double Optimality) Run(double alpha, double leastWeight, Budget budget)
    {
        double scale = alpha * leastWeight, violation = Violation(equation.Rhs(scale), alpha), length = double.PositiveInfinity;
        var thresholds = Thresholds.Decreasing(alpha, alpha * (1 + violation));
        var stall = new Stall();
        for (int n = 0; ; n++)
        {
            double error = Share * Math.Max(violation, budget.Tolerance);
            Entries g = equation.Residual(U, error * scale);
            double measured = Violation(g, alpha), optimality = measured + error;
            if (thresholds.At(n) == alpha && stall.IsSeen(optimality, length, Math.Sqrt(equation.Dot(U, U))))
                return (budget.AtRoundOff(optimality), optimality);
            if (budget.Stop(optimality) is RecoveryStatus status)
                return (status, optimality);
            (violation, length) = (Math.Min(violation, optimality), Step(g, thresholds.At(n)));
        }
    }

    /// <summary>One step with a residual that is within <paramref name="accuracy"/> of f − G u. Returns its length.</summary>
    public double Step(double alpha, double accuracy) => Step(equation.Residual(U, accuracy), alpha);

    private double Step(Entries g, double alpha)
    {
        Entries next = new(U);
        foreach ((int i, double value) in g)
        {
            if (Math.Abs(value) > alpha * weight(i) || next.ContainsKey(i))
                CollectionsMarshal.GetValueRefOrAddDefault(next, i, out _) += stepSize * value;
        }

        double squares = 0;
        foreach (int i in next.Keys.ToArray())
        {
            double value = next[i] = Shrink.Soft(next[i], stepSize * alpha * weight(i));
            squares += Math.Pow(value - U.GetValueOrDefault(i), 2);
            if (value == 0)
                next.Remove(i);
        }

        U = next;
        return Math.Sqrt(squares);
    }

    /// <summary>The largest κᵢ/(α wᵢ).</summary>
    private double Violation(Entries g, double alpha)
    {
        double worst = U.Keys.All(g.ContainsKey) ? 0 : 1;
        foreach ((int i, double value) in g)
            worst = Math.Max(worst, Optimality.Violation(U.GetValueOrDefault(i), value, alpha * weight(i)) / (alpha * weight(i)));
        return worst;
    }
}
