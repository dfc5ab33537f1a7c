namespace Frames;

/// <summary>The patches near a point, from a grid of buckets, so that a search does not grow with their number.</summary>
internal sealed class PatchIndex
{
    /// <summary>About how many buckets there are for each patch.</summary>
    private const int BucketsPerPatch = 8;

    /// <summary>Relative to its coordinates, more than a point may miss a patch by and still count as in it.</summary>
    private const double Margin = 1e-14;

    private readonly Patch[][] buckets;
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

        ILookup<int, Patch> members = patches
            .SelectMany(patch => BucketsOf(patch.Box).Select(bucket => (bucket, patch)))
            .ToLookup(entry => entry.bucket, entry => entry.patch);
        buckets = [.. Enumerable.Range(0, (int)Math.Pow(across, dimension)).Select(bucket => members[bucket].ToArray())];
    }

    /// <summary>At least the patches that hold the point or miss it by round-off, in their order.</summary>
    public Patch[] Near(ReadOnlySpan<double> point)
    {
        int bucket = 0;
        for (int axis = 0; axis < point.Length; axis++)
            bucket = bucket * across + Slot(axis, point[axis]);
        return buckets[bucket];
    }

    private IEnumerable<int> BucketsOf(Box box)
    {
        IEnumerable<int> found = [0];
        for (int axis = 0; axis < box.Dimension; axis++)
        {
            double margin = Margin * Math.Max(Math.Abs(box[axis].Lower), Math.Abs(box[axis].Upper));
            int first = Slot(axis, box[axis].Lower - margin);
            int count = Slot(axis, box[axis].Upper + margin) - first + 1;
            found = found.SelectMany(outer => Enumerable.Range(outer * across + first, count));
        }

        return found;
    }

    private int Slot(int axis, double x) => Math.Clamp((int)((x - origin[axis]) * bucketsPerLength[axis]), 0, across - 1);
}
