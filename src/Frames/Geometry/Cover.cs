namespace Frames;

/// <summary>Turns a user's boxes into patches that overlap generously, and into disjoint pieces.</summary>
internal static class Cover
{
    /// <summary>Coordinates closer than this, relative to their size, differ by round-off alone.</summary>
    private const double RoundOff = 4e-15;

    /// <summary>A box must be this many times as wide as the round-off in its coordinates.</summary>
    private const double Thinnest = 1000;

    /// <summary>An overlap below this share of the room around it would spoil the frame bounds.</summary>
    private const double ThinOverlap = 0.125;

    /// <summary>Whether a coordinate lies in a closed interval, up to round-off.</summary>
    public static bool Reaches(Interval side, double x) => x >= side.Lower - Slack(side) && x <= side.Upper + Slack(side);

    /// <summary>Merges coordinates such as 0.1 + 0.2 and 0.3, which would otherwise leave a hairline gap.</summary>
    public static List<Box> Snap(List<Box> boxes, Func<int, string> describe)
    {
        Interval[][] sides = [.. boxes.Select(box => box.Sides.ToArray())];
        for (int axis = 0; axis < boxes[0].Dimension; axis++)
        {
            double[] lines = [.. sides.SelectMany(box => new[] { box[axis].Lower, box[axis].Upper }).Distinct().Order()];
            double slack = Slack(new Interval(lines[0], lines[^1]));
            var snapped = new Dictionary<double, double> { [lines[0]] = lines[0] };
            for (int i = 1; i < lines.Length; i++)
                snapped[lines[i]] = lines[i] - lines[i - 1] <= slack ? snapped[lines[i - 1]] : lines[i];

            for (int i = 0; i < sides.Length; i++)
            {
                sides[i][axis] = new Interval(snapped[sides[i][axis].Lower], snapped[sides[i][axis].Upper]);
                if (sides[i][axis].Length <= Thinnest * slack)
                {
                    throw new ProblemException(
                        $"{describe(i)} is too thin for double precision: {"xyz"[axis]} = {boxes[i][axis]}");
                }
            }
        }

        return [.. sides.Select(box => new Box(box))];
    }

    /// <summary>
    /// The boxes that cannot grow inside the union, largest first. Every box in the union lies in one of them,
    /// so they overlap as much as the shape allows. Joining pairs until nothing new appears finds them all.
    /// </summary>
    public static List<Box> MaximalBoxes(List<Box> boxes)
    {
        var maximal = new List<Box>();
        var pending = new PriorityQueue<Box, double>(boxes.Select(box => (box, -box.Volume)));
        while (pending.TryDequeue(out Box? box, out _))
        {
            Deadline.Check();
            if (maximal.Exists(other => other.Contains(box)))
                continue;
            maximal.RemoveAll(box.Contains);
            foreach (Box other in maximal)
            {
                for (int axis = 0; axis < box.Dimension; axis++)
                {
                    if (Join(box, other, axis) is Box joined)
                        pending.Enqueue(joined, -joined.Volume);
                }
            }

            maximal.Add(box);
        }

        return [.. maximal.OrderByDescending(box => box.Volume)];
    }

    /// <summary>
    /// The boxes that cannot grow inside a box less some holes. Each hole replaces those that it meets by their parts beside it.
    /// </summary>
    public static List<Box> MaximalBoxesBetween(Box whole, IEnumerable<Box> holes)
    {
        List<Box> maximal = [whole];
        foreach (Box hole in holes.Where(whole.Overlaps).Checked())
        {
            // A part touches the hole, and so does any box that holds it.
            ILookup<bool, Box> isMet = maximal.FindAll(box => Touch(box, hole)).ToLookup(hole.Overlaps);
            List<Box> near = [.. isMet[false]];
            int spared = near.Count;
            foreach (Box part in isMet[true].SelectMany(box => Beside(box, hole)).OrderByDescending(part => part.Volume))
            {
                if (!near.Exists(other => other.Contains(part)))
                    near.Add(part);
            }

            maximal.RemoveAll(hole.Overlaps);
            maximal.AddRange(near.Skip(spared));
        }

        return maximal;
    }

    /// <summary>The patches, followed by one more across each overlap that is too thin. The union stays the same.</summary>
    public static List<Box> BridgeThinOverlaps(List<Box> patches)
    {
        List<Box> all = [.. patches];
        for (int i = 1; i < all.Count; i++)
        {
            for (int j = 0; j < i; j++)
            {
                Deadline.CheckAt(j);
                for (int axis = 0; axis < all[i].Dimension && all[i].Overlaps(all[j]); axis++)
                {
                    if (Join(all[i], all[j], axis) is not Box bridge)
                        continue;
                    Interval overlap = all[i][axis].Intersect(all[j][axis]);
                    double margin = ThinOverlap / 2 * bridge.ShortestSide;
                    if (overlap.Length >= 2 * margin)
                        continue;
                    var widened = new Interval(overlap.Lower - margin, overlap.Upper + margin);
                    Box seam = bridge.With(axis, bridge[axis].Intersect(widened));
                    if (!all.Exists(patch => patch.Contains(seam)))
                        all.Add(bridge);
                }
            }
        }

        return all;
    }

    /// <summary>Disjoint boxes with the same union as the patches, up to their sides.</summary>
    public static List<Box> Partition(IEnumerable<Box> patches)
    {
        var pieces = new List<Box>();
        foreach (Box patch in patches)
            pieces.AddRange(Remainder(patch, pieces.Where(patch.Overlaps)));
        return pieces;
    }

    /// <summary>The patches of each connected part of the domain. A seam connects too.</summary>
    public static IEnumerable<Box[]> Components(IEnumerable<Box> patches, params Seam[] seams)
    {
        for (List<Box> rest = [.. patches]; rest.Count > 0;)
        {
            List<Box> joined = [rest[0]];
            rest.RemoveAt(0);
            for (int i = 0; i < joined.Count; i++)
            {
                Deadline.Check();
                Box patch = joined[i];
                bool Meets(Box other) =>
                    patch.Overlaps(other) || seams.Any(seam => seam.Leads(patch, other) || seam.Leads(other, patch));
                joined.AddRange(rest.FindAll(Meets));
                rest.RemoveAll(Meets);
            }

            yield return [.. joined];
        }
    }

    /// <summary>The parts of a patch that lie straight behind the boundary on one of its sides.</summary>
    public static List<Box> BehindBoundary(Box patch, Side side, IEnumerable<Box> patches) => Remainder(
        patch,
        from other in patches
        where other[side.Axis].Surrounds(side.Of(patch)) && other.Overlaps(patch)
        select other.With(side.Axis, patch[side.Axis]));

    /// <summary>Disjoint boxes that make up a box less some holes.</summary>
    private static List<Box> Remainder(Box whole, IEnumerable<Box> holes)
    {
        Deadline.Check();
        List<Box> rest = [whole];
        foreach (Box hole in holes)
        {
            if (rest.Exists(hole.Overlaps))
                rest = [.. rest.SelectMany(box => Subtract(box, hole))];
            if (rest.Count == 0)
                break;
        }

        return rest;
    }

    /// <summary>The parts of a box that lie beyond each side of a hole in it. They overlap.</summary>
    private static IEnumerable<Box> Beside(Box box, Box hole)
    {
        for (int axis = 0; axis < box.Dimension; axis++)
        {
            if (box[axis].Lower < hole[axis].Lower)
                yield return box.With(axis, new Interval(box[axis].Lower, hole[axis].Lower));
            if (hole[axis].Upper < box[axis].Upper)
                yield return box.With(axis, new Interval(hole[axis].Upper, box[axis].Upper));
        }
    }

    private static bool Touch(Box a, Box b)
    {
        for (int axis = 0; axis < a.Dimension; axis++)
        {
            if (a[axis].Upper < b[axis].Lower || b[axis].Upper < a[axis].Lower)
                return false;
        }

        return true;
    }

    private static double Slack(Interval side) => RoundOff * Math.Max(Math.Abs(side.Lower), Math.Abs(side.Upper));

    /// <summary>The box that runs through both along an axis, if they meet and it is longer than either.</summary>
    private static Box? Join(Box a, Box b, int along)
    {
        if (a[along].Intersect(b[along]).Length < 0 || a[along].Contains(b[along]) || b[along].Contains(a[along]))
            return null;
        Span<Interval> sides = stackalloc Interval[a.Dimension];
        for (int axis = 0; axis < sides.Length; axis++)
        {
            sides[axis] = axis == along ? a[axis].Hull(b[axis]) : a[axis].Intersect(b[axis]);
            if (sides[axis].Length <= 0)
                return null;
        }

        return new Box(sides);
    }

    public static IEnumerable<Box> Subtract(Box box, Box hole)
    {
        Deadline.Check();
        if (!box.Overlaps(hole))
        {
            yield return box;
            yield break;
        }

        for (int axis = 0; axis < box.Dimension; axis++)
        {
            if (box[axis].Lower < hole[axis].Lower)
                yield return box.With(axis, new Interval(box[axis].Lower, hole[axis].Lower));
            if (hole[axis].Upper < box[axis].Upper)
                yield return box.With(axis, new Interval(hole[axis].Upper, box[axis].Upper));
            box = box.With(axis, box[axis].Intersect(hole[axis]));
        }
    }
}
