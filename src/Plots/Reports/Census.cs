using System.Runtime.InteropServices;
using Frames.Problems;

namespace Frames.Plots;

/// <summary>The active elements, counted by patch and level, and thinned to those that a picture can tell apart.</summary>
internal sealed class Census
{
    /// <summary>The most dots along a side of a picture.</summary>
    private const int Spots = 256;

    private readonly Dictionary<(int Patch, int Level), long> counts = [];

    public Census(Solution solution)
    {
        IReadOnlyList<Box> patches = solution.Domain.Patches;
        Interval[] bounds = [.. Enumerable.Range(0, solution.Domain.Dimension)
            .Select(axis => new Interval(patches.Min(box => box[axis].Lower), patches.Max(box => box[axis].Upper)))];
        int Spot(FrameElement element, int axis) =>
            (int)(Spots * (element.Centre(axis) - bounds[axis].Lower) / bounds[axis].Length);

        var finest = new Dictionary<(int, int, int), FrameElement>();
        foreach (FrameElement element in solution.Elements)
        {
            // All elements that span corners count as one further patch.
            int patch = Math.Min(element.Patch, patches.Count);
            CollectionsMarshal.GetValueRefOrAddDefault(counts, (patch, element.Level), out _)++;

            (int, int, int) spot = (element.Patch, Spot(element, 0), bounds.Length == 1 ? element.Level : Spot(element, 1));
            ref FrameElement? shown = ref CollectionsMarshal.GetValueRefOrAddDefault(finest, spot, out _);
            if (shown is null || element.Level > shown.Level)
                shown = element;
        }

        Visible = [.. finest.Values];
        Patches = [.. counts.Keys.Select(key => key.Patch).Distinct().Order()];
        int[] used = [.. counts.Keys.Select(key => key.Level)];
        Levels = used.Length == 0 ? [] : [.. Enumerable.Sequence(used.Min(), used.Max(), 1)];
    }

    public FrameElement[] Visible { get; }

    /// <summary>The numbers of the patches that have elements.</summary>
    public int[] Patches { get; }

    public int[] Levels { get; }

    public long Count(int patch, int level) => counts.GetValueOrDefault((patch, level));

    public long Count(int patch) => Levels.Sum(level => Count(patch, level));
}
