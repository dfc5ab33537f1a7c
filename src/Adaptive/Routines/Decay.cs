using System.Numerics.Tensors;

namespace Frames.Adaptive;

/// <summary>
/// How the entries of f − G w fall from level to level once the elements are finer than w. They then see only the places
/// where w or f is not smooth, and their squares fall by a factor q that depends on what jumps there.
/// </summary>
internal sealed class Decay
{
    /// <summary>The factor at a kink, where the derivative in the energy jumps, and the worst at a point load.</summary>
    private const double AtKink = 0.5;

    /// <summary>The squares on a level vary severalfold with the place of a jump within the cells.</summary>
    private const double Safety = 2;

    private readonly double elsewhere;
    private readonly Interval[][][] kinksByPatch;
    private readonly Dictionary<Block, Mask> atKinks = [];

    public Decay(SplineElements elements, IReadOnlyList<PointLoad> points)
    {
        // At a knot, derivative d − 1 of w jumps. Wavelets see only the jumps of a source, but generators see all of it.
        int t = elements.Problem.Form.Order;
        int halvings = elements.Family.Kind == FrameKind.PlainUnion ? 2 * t + 1 : 2 * t;
        elsewhere = Math.ScaleB(1, -Math.Min(2 * (elements.Family.Order - t) - 1, halvings));

        // A coefficient may jump anywhere. With the safety factor, this covers a kink too.
        if (!elements.Problem.Form.IsConstant)
            elsewhere = Math.Max(elsewhere, AtKink / 2);

        Interval[][] loads = [.. points.Select(point => point.At.Select(x => new Interval(x, x)).ToArray())];
        Interval[][] KinksIn(Patch patch) => [.. patch.Neighbours.SelectMany(other => Faces(other.Box)), .. loads];
        kinksByPatch = Array.ConvertAll(elements.Tiling.Patches, KinksIn);
    }

    /// <summary>The norm of G w from the second level beyond that of w on, over the norm of w.</summary>
    public double BeyondTwoLevels => 1.5 * elsewhere / Math.Sqrt(1 - elsewhere);

    /// <summary>Multiplies each entry, so that it bounds the norm of all the entries below it.</summary>
    public void Extrapolate(FrameVector entries)
    {
        double smooth = Sum(elsewhere), kinked = Sum(AtKink);
        TensorPrimitives.Multiply(entries.Values, smooth, entries.Values);
        for (int i = 0; i < entries.Set.Blocks.Length; i++)
        {
            Span<double> tile = entries[i];
            foreach (int entry in AtKinks(entries.Set.Blocks[i]).Entries)
                tile[entry] *= kinked / smooth;
        }
    }

    /// <summary>The root of q + q² + q³ + …, with the safety factor.</summary>
    private static double Sum(double q) => Safety * Math.Sqrt(q / (1 - q));

    /// <summary>A patch's functions are extended by zero, which leaves kinks along its sides.</summary>
    private static IEnumerable<Interval[]> Faces(Box box) =>
        from normal in Enumerable.Range(0, box.Dimension)
        from end in new[] { box[normal].Lower, box[normal].Upper }
        select Enumerable.Range(0, box.Dimension).Select(axis => axis == normal ? new Interval(end, end) : box[axis]).ToArray();

    private Mask AtKinks(Block block)
    {
        if (atKinks.TryGetValue(block, out Mask mask))
            return mask;
        foreach (Interval[] kink in kinksByPatch[block.Patch.Id])
            mask |= BlockMasks.Meeting(block, kink);
        return atKinks[block] = mask;
    }
}
