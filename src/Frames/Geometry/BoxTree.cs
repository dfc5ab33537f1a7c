namespace Frames;

/// <summary>Finds those of many boxes that meet another: a bounding volume hierarchy, split at medians. Immutable.</summary>
internal sealed class BoxTree
{
    /// <summary>Heuristic: so few boxes are tested one by one.</summary>
    private const int BucketSize = 8;

    private readonly Interval[][] boxes;

    /// <summary>The boxes' numbers, in an order in which those of each node lie together.</summary>
    private readonly int[] order;

    private readonly Node top;

    /// <param name="boxes">The sides of at least one box.</param>
    public BoxTree(Interval[][] boxes)
    {
        this.boxes = boxes;
        order = [.. Enumerable.Range(0, boxes.Length)];
        top = Build(0, boxes.Length, new double[boxes.Length]);
    }

    /// <summary>The numbers of the boxes whose interiors meet a box, rising.</summary>
    public List<int> Over(ReadOnlySpan<Interval> box)
    {
        Deadline.Check();
        List<int> found = [];
        Collect(top, box, found);
        found.Sort();
        return found;
    }

    private static bool Overlap(ReadOnlySpan<Interval> one, ReadOnlySpan<Interval> other)
    {
        for (int axis = 0; axis < one.Length; axis++)
        {
            if (!one[axis].Overlaps(other[axis]))
                return false;
        }

        return true;
    }

    private Node Build(int start, int end, double[] keys)
    {
        Interval[] hull = [.. boxes[order[start]]];
        PerAxis<double> lengths = default;
        foreach (int number in order.AsSpan(start..end))
        {
            for (int axis = 0; axis < hull.Length; axis++)
            {
                hull[axis] = hull[axis].Hull(boxes[number][axis]);
                lengths[axis] += boxes[number][axis].Length;
            }
        }

        if (end - start <= BucketSize)
            return new Node(hull, start..end, null, null);

        Deadline.Check();

        // The split is across the axis along which the most boxes lie in a row, whatever their shape.
        int across = 0;
        for (int axis = 1; axis < hull.Length; axis++)
            across = hull[axis].Length / lengths[axis] > hull[across].Length / lengths[across] ? axis : across;
        for (int i = start; i < end; i++)
            keys[i] = boxes[order[i]][across].Lower + boxes[order[i]][across].Upper;
        Array.Sort(keys, order, start, end - start);
        int middle = (start + end) / 2;
        return new Node(hull, start..end, Build(start, middle, keys), Build(middle, end, keys));
    }

    private void Collect(Node node, ReadOnlySpan<Interval> box, List<int> found)
    {
        if (!Overlap(node.Hull, box))
            return;
        if (node is { Lower: Node lower, Upper: Node upper })
        {
            Collect(lower, box, found);
            Collect(upper, box, found);
            return;
        }

        foreach (int number in order.AsSpan(node.Members))
        {
            if (Overlap(boxes[number], box))
                found.Add(number);
        }
    }

    private sealed record Node(Interval[] Hull, Range Members, Node? Lower, Node? Upper);
}
