using Frames.Problems;

namespace Frames.Experiments;

/// <summary>Where steepest descent puts its elements on the interval.</summary>
internal sealed class IntervalElements(double tolerance) : Experiment("interval-elements", "Problem A: the active elements")
{
    public override Report Perform(Laboratory laboratory)
    {
        var options = new SolverOptions
        {
            Method = Method.SteepestDescent,
            Basis = Basis.DahmenSchneider,
            Order = 2,
            Moments = 2,
            Tolerance = tolerance,
        };
        Run run = laboratory.Solve(Names.Of(options.Method), Example.Interval, options);
        Domain domain = Example.Interval.Problem.Domain;
        double kink = Example.Interval.Problem.PointLoads[0].At[0];
        FrameElement[] elements = [.. run.Solution.Elements];
        int[] patches = [.. Enumerable.Range(0, domain.Patches.Count)];

        return new Report($"Steepest descent on {Example.Interval.Path} with {Names.OfBasis(options)} wavelets.")
        {
            Findings = [.. patches.Select(patch => Tree(domain, patch, elements, kink))],
            Exhibits = [.. patches.Select(patch => new Exhibit(
                $"patch-{patch + 1}",
                $"The elements of patch {patch + 1}, which is shaded. The lowest row holds the generators.",
                Exhibits.Elements(elements.Where(element => element.Patch == patch), dimension: 1),
                LevelDiagram.Draw($"Patch {patch + 1}", domain, elements, patch)))],
            Runs = [run],
        };
    }

    /// <summary>A tree: nearly every wavelet overlaps one of the level before. Around the kink: it is deeper there.</summary>
    private static Finding Tree(Domain domain, int patch, IEnumerable<FrameElement> elements, double kink)
    {
        string claim = $"The active elements of patch {patch + 1} form a tree around x = {kink}.";
        ILookup<int, Interval> levels = elements
            .Where(element => element.Patch == patch && element.IsWavelet(0))
            .ToLookup(element => element.Level, element => element.Support[0]);
        if (levels.Count < 3)
            return new Finding(Origin.Paper, claim, "Fewer than three levels are active.", Holds: null);

        bool Meets(int level, Interval span) => levels[level].Any(other => other.Lower < span.Upper && span.Lower < other.Upper);
        int Depth(double x) => levels.Max(level => Meets(level.Key, (x, x)) ? level.Key : 0);
        double rooted = levels.OrderBy(level => level.Key).Skip(1)
            .SelectMany(level => level.Select(child => Meets(level.Key - 1, child) ? 1 : 0))
            .Average();
        Interval side = domain.Patches[patch][0];
        int median = Enumerable.Range(1, 99).Select(i => Depth(side.Lower + side.Length * i / 100)).Order().ElementAt(49);
        int finest = levels.Max(level => level.Key);
        IEnumerable<string> tips = levels[finest].Select(support => $"{support.Lower:0.0}").Distinct();

        string measured = $"{100 * rooted:0.#}% of the finer wavelets overlap one of the level before. They reach level "
            + $"{Depth(kink)} at {kink}, against a median of {median}. "
            + $"The finest, of level {finest}, lie near {string.Join(", ", tips)}.";
        return new Finding(Origin.Paper, claim, measured, rooted >= 0.95 && Depth(kink) >= median + 2);
    }
}
