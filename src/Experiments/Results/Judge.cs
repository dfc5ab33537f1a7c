using Frames.Plots;

namespace Frames.Experiments;

/// <summary>The rules by which convergence curves confirm or contradict a claim.</summary>
internal static class Judge
{
    /// <summary>How far a fitted rate may fall short of the optimal one.</summary>
    public const double Shortfall = 0.15;

    /// <summary>How far a rate may lie from one that it should tend to, on either side.</summary>
    public const double Closeness = 0.05;

    /// <summary>The largest ratio of two costs that counts as a lead.</summary>
    public const double Lead = 0.9;

    /// <summary>Whether every curve falls at least about as fast as theory says.</summary>
    public static Finding Reaches(Origin origin, string claim, params IEnumerable<Curve> curves) =>
        Rates(origin, claim, curves, (curve, fit) => ($"rate {fit.Rate:0.00}", fit.Rate >= curve.Theory.Value - Shortfall));

    /// <summary>Whether every curve of uniform refinement falls as theory says in its last step.</summary>
    public static Finding TendsTo(Origin origin, string claim, params IEnumerable<Curve> curves) =>
        Rates(origin, claim, curves, (curve, fit) =>
        {
            ((double X, double Y) from, (double X, double Y) to) = (curve.Points[^2], curve.Points[^1]);
            double last = Math.Log(from.Y / to.Y) / Math.Log(to.X / from.X);
            return ($"rate {fit.Rate:0.00}, and {last:0.00} in the last step", Math.Abs(last - curve.Theory.Value) <= Closeness);
        });

    /// <summary>Whether one run costs at most a share of another, at the smallest error that both reach.</summary>
    public static Finding Cheaper(Origin origin, string claim, Run winner, Run loser, Cost cost, double share = Lead)
    {
        Curve first = winner.Against(cost);
        Curve second = loser.Against(cost);
        double error = Math.Max(Smallest(first), Smallest(second));
        if (CostOf(first, error) is not double less || CostOf(second, error) is not double more)
            return new Finding(origin, claim, "The runs share no range of errors.", Holds: null);

        string Amount(double value) => cost == Cost.Time ? $"{value:g3} s" : $"{value:0} unknowns";
        string measured = $"{winner.Label}: {Amount(less)}\n{loser.Label}: {Amount(more)}\n"
            + $"Ratio {less / more:0.00}, at error {error:0.0e0}";
        return new Finding(origin, claim, measured, less <= share * more);
    }

    private static Finding Rates(
        Origin origin, string claim, IEnumerable<Curve> curves, Func<Curve, PowerLaw, (string Text, bool? Holds)> judge)
    {
        List<string> lines = [];
        bool? all = true;
        foreach (Curve curve in curves)
        {
            (string text, bool? holds) = curve.Fit is PowerLaw fit ? judge(curve, fit) : ("too short to fit", null);
            lines.Add($"{curve.Label}: {text}{(curve.Remark is null ? "" : $" ({curve.Remark})")}");

            // Rates are asymptotic, so a run that hit the time limit refutes nothing. Under &, false prevails over null.
            all &= holds == false && curve.Unfinished ? null : holds;
        }

        return new Finding(origin, claim, string.Join('\n', lines), all);
    }

    private static double Smallest(Curve curve) => curve.Points.Select(point => point.Y).DefaultIfEmpty(double.NaN).Min();

    /// <summary>Where the plotted line first comes down to an error; null if it starts below it or never gets there.</summary>
    private static double? CostOf(Curve curve, double error)
    {
        foreach (((double X, double Y) from, (double X, double Y) to) in curve.Points.Zip(curve.Points.Skip(1)))
        {
            if (from.Y > error && to.Y <= error)
                return from.X * Math.Pow(to.X / from.X, Math.Log(error / from.Y) / Math.Log(to.Y / from.Y));
        }

        return null;
    }
}
