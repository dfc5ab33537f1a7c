namespace Frames.Problems;

/// <summary>A node of the k-d tree that tells which of some boxes, laid down in order, lies on top at each point.</summary>
/// <param name="Box">The part of space that it stands for.</param>
/// <param name="Top">For a leaf, the number of the box on top, or −1 if there is none.</param>
/// <param name="Halves">For any other node, its cut and its two parts.</param>
internal sealed record Layering(Box Box, int Top, (AxisPlane Cut, Layering Lower, Layering Upper)? Halves = null)
{
    public IEnumerable<Layering> Leaves
    {
        get
        {
            for (var pending = new Stack<Layering>([this]); pending.TryPop(out Layering? node);)
            {
                if (node.Halves is (_, Layering lower, Layering upper))
                {
                    pending.Push(upper);
                    pending.Push(lower);
                }
                else
                {
                    yield return node;
                }
            }
        }
    }

    /// <param name="hull">The space to cut up.</param>
    /// <param name="shapes">The boxes, whose sides may be unbounded.</param>
    public static Layering Of(Box hull, Interval[][] shapes) =>
        Of(hull, shapes, [.. Enumerable.Range(0, shapes.Length)], top: -1);

    /// <summary>
    /// Cuts at the median side along the longest axis that has one, so that a line reaches only as far as it must.
    /// </summary>
    private static Layering Of(Box box, Interval[][] shapes, int[] candidates, int top)
    {
        Deadline.Check();
        candidates = Array.FindAll(candidates, number => box.Overlaps(shapes[number]));
        int covering = Array.FindLastIndex(candidates, number => box.Intersect(shapes[number]).Contains(box));
        top = covering < 0 ? top : candidates[covering];
        candidates = candidates[(covering + 1)..];
        if (candidates.Length == 0)
            return new Layering(box, top);

        double[] Lines(int axis) => [.. candidates
            .SelectMany(number => new[] { shapes[number][axis].Lower, shapes[number][axis].Upper })
            .Where(box[axis].Surrounds).Distinct().Order()];
        (int axis, double[] lines) = Enumerable.Range(0, box.Dimension)
            .OrderByDescending(axis => box[axis].Length)
            .Select(axis => (axis, Lines: Lines(axis)))
            .First(along => along.Lines.Length > 0);
        double at = lines[lines.Length / 2];
        Layering lower = Of(box.With(axis, (box[axis].Lower, at)), shapes, candidates, top);
        Layering upper = Of(box.With(axis, (at, box[axis].Upper)), shapes, candidates, top);
        return new Layering(box, top, (new AxisPlane(axis, at), lower, upper));
    }
}
