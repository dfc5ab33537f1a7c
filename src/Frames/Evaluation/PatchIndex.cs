namespace Frames;

/// <summary>The patches near a point, from a grid of buckets, so that a search does not grow with their number.</summary>
internal sealed class PatchIndex
{
    /// <summary>About how many buckets there are for each patch.</summary>
    private const int BucketsPerPatch = 8;

    /// <summary>Relative to its coordinates, more than a point may miss a patch by and still count as in it.</summary>
    private const double Margin = 1e-14;

    /// <summary>The patches of all buckets, and where those of each start.</summary>
    private readonly Patch[] members;
    private readonly int[] starts;
    private readonly PerAxis<double> origin, bucketsPerLength;
    private readonly int across;

    public PatchIndex(IEnumerable<Patch> all)
    {
        Patch[] patches = [.. all.Where(patch => patch.IsInDomain)];
        int dimension = patches[0].Box.Dimension;
        across = (int)Math.Pow(BucketsPerPatch * patches.Length, 1.0 / dimension);
        for (int axis = 0; axis < dimension; axis++)
        {
            Interval span = patches.Select(patch => patch.Box[axis]).Aggregate((a, b) => a.Hull(b));
            origin[axis] = span.Lower;
            bucketsPerLength[axis] = across / span.Length;
        }

        List<int> numbers = [], owners = [];
        foreach ((int i, Patch patch) in patches.Index())
        {
            AddBuckets(patch.Box, axis: 0, outer: 0, numbers);
            while (owners.Count < numbers.Count)
                owners.Add(i);
        }

        var lists = new IndexLists((int)Math.Pow(across, dimension), [.. numbers], [.. owners]);
        starts = lists.Starts;
        members = Array.ConvertAll(lists.Items, i => patches[i]);
    }

    /// <summary>At least the patches that hold the point or miss it by round-off, in their order.</summary>
    public ReadOnlySpan<Patch> Near(ReadOnlySpan<double> point)
    {
        int bucket = 0;
        for (int axis = 0; axis < point.Length; axis++)
            bucket = bucket * across + Slot(axis, point[axis]);
        return members.AsSpan(starts[bucket]..starts[bucket + 1]);
    }

    /// <summary>Adds the buckets that a box meets, among those whose slots along the earlier axes make up a number.</summary>
    private void AddBuckets(Box box, int axis, int outer, List<int> found)
    {
        if (axis == box.Dimension)
        {
            found.Add(outer);
            return;
        }

        double margin = Margin * Math.Max(Math.Abs(box[axis].Lower), Math.Abs(box[axis].Upper));
        int last = Slot(axis, box[axis].Upper + margin);
        for (int slot = Slot(axis, box[axis].Lower - margin); slot <= last; slot++)
            AddBuckets(box, axis + 1, outer * across + slot, found);
    }

    private int Slot(int axis, double x) => Math.Clamp((int)((x - origin[axis]) * bucketsPerLength[axis]), 0, across - 1);
}
