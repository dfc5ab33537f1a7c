namespace Frames;

/// <summary>A union of axis-parallel boxes, covered by overlapping patches.</summary>
public sealed class Domain
{
    private Domain(IReadOnlyList<Box> patches) => Patches = patches;

    /// <summary>The number of axes.</summary>
    public int Dimension => Patches[0].Dimension;

    /// <summary>The open boxes whose union is the domain.</summary>
    public IReadOnlyList<Box> Patches { get; }

    /// <summary>The axes whose two ends are joined.</summary>
    internal IReadOnlyList<int> PeriodicAxes => Array.ConvertAll(Seams, seam => seam.Axis);

    /// <summary>One for each of those axes, in their order.</summary>
    internal Seam[] Seams { get; private init; } = [];

    /// <summary>The interior of the union of closed boxes, which may overlap or merely touch.</summary>
    /// <exception cref="ProblemException">There is no box, or the boxes differ in dimension.</exception>
    public static Domain FromBoxes(params IEnumerable<Box> boxes) => new(Cover.MaximalBoxes(Prepare(boxes, "box")));

    /// <summary>The union of open boxes, which serve as the patches. Sides that only touch leave a slit.</summary>
    /// <exception cref="ProblemException">There is no patch, or the patches differ in dimension.</exception>
    public static Domain FromPatches(params IEnumerable<Box> patches) => new(Cover.BridgeThinOverlaps(Prepare(patches, "patch")));

    /// <summary>Whether a point lies in the domain or on its boundary.</summary>
    public bool Contains(params ReadOnlySpan<double> point)
    {
        if (point.Length != Dimension)
            return false;
        foreach (Box patch in Patches)
        {
            int axis = 0;
            while (axis < point.Length && Cover.Reaches(patch[axis], point[axis]))
                axis++;
            if (axis == point.Length)
                return true;
        }

        return false;
    }

    /// <summary>The same patches, with the two ends of some axes joined, and those of no others.</summary>
    /// <exception cref="ProblemException">There is no such axis, or its ends cannot be joined.</exception>
    internal Domain Joined(IReadOnlyList<int> axes) => axes.Count == 0 && Seams.Length == 0
        ? this
        : new(Patches) { Seams = [.. axes.Distinct().Order().Select(axis => Seam.Of(Patches, axis))] };

    private static List<Box> Prepare(IEnumerable<Box> boxes, string noun)
    {
        List<Box> list = [.. boxes];
        if (list.Count == 0)
            throw new ProblemException($"the domain needs at least one {noun}");
        int odd = list.FindIndex(box => box.Dimension != list[0].Dimension);
        if (odd >= 0)
            throw new ProblemException($"{noun} {odd + 1} has {list[odd].Dimension} axes, but {noun} 1 has {list[0].Dimension}");
        return Cover.Snap(list, i => $"{noun} {i + 1}");
    }
}
