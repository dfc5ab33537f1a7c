using Frames.Adaptive;
using Frames.Problems;
using static Frames.Plots.NumberFormat;

namespace Frames.Plots;

/// <summary>The facts of a solve, as the report and the command list them.</summary>
internal static class Summary
{
    public static (string Label, string Text)[] Facts(Outcome outcome)
    {
        SolverOptions options = outcome.Options;
        SolverStep last = outcome.History[^1];
        string order = options.Order is null ? "" : $", order {options.Order}";
        string moments = options.Moments is > 0 ? $", moments {options.Moments}" : "";
        string relative = last.Norm > 0 ? $" ({Error(last.ErrorEstimate / last.Norm)} relative)" : "";
        bool hasEstimate = double.IsFinite(last.ErrorEstimate);
        List<(string Label, string? Text)> lines =
        [
            ("status", Keyword.Of(outcome.Status)),
            ("tolerance", Tolerances(options)),
            ("error estimate", hasEstimate ? $"{Error(last.ErrorEstimate)} in the energy norm{relative}" : "none"),
            .. outcome.Solution?.Neighbourhoods.Count > 0
                ? [("", Neighbourhoods(outcome.Solution.Neighbourhoods))]
                : ((string, string?)[])[],
            ("true error", last.TrueError is null ? null : Error(last.TrueError)),
            ("energy", last.Energy is double energy ? Within(energy, last.ErrorEstimate * last.ErrorEstimate) : null),
            ("coefficients", $"{last.Coefficients}, up to level {last.FinestLevel}"),
            ("method", $"{Keyword.Of(options.Method)}, basis {Keyword.Of(options.Basis)}{order}{moments}"),
            ("time", $"{Show(outcome.Seconds, "0.000")} s"),
            .. ResultFacts.Of(outcome)!,
        ];
        return [.. lines.Where(line => line.Text is not null).Select(line => (line.Label, line.Text!))];
    }

    private static string? Tolerances(SolverOptions options)
    {
        (double? Value, string Kind)[] both = [(options.Tolerance, "relative"), (options.AbsoluteTolerance, "absolute")];
        string[] texts = [.. both.Where(given => given.Value is not null).Select(given => $"{Error(given.Value)} {given.Kind}")];
        return texts.Length == 0 ? null : string.Join(" or ", texts);
    }

    private static string Neighbourhoods(IReadOnlyList<Neighbourhood> all)
    {
        const int MostShown = 4;
        static string Place(Neighbourhood near) => near.Place.All(side => side.Length == 0)
            ? ResultFacts.Point(near.Place.Select(side => side.Lower))
            : $"{ResultFacts.Point(near.Place.Select(side => side.Lower))} to "
                + $"{ResultFacts.Point(near.Place.Select(side => side.Upper))}";
        string more = all.Count > MostShown ? $" and {all.Count - MostShown} more" : "";
        return $"measured outside a neighbourhood of {Show(all[0].Radius, "g3")} around "
            + $"{string.Join(", ", all.Take(MostShown).Select(Place))}{more}, where the energy is infinite";
    }
}
