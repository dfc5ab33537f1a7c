namespace Frames;

/// <summary>A box of the coarsest grid. Patches whose grids match share it.</summary>
internal sealed class Root(int id, Box box, PerAxis<int> delays)
{
    /// <summary>The <see cref="AxisRoot.Delay"/> along each axis.</summary>
    public readonly PerAxis<int> Delays = delays;

    /// <summary>Its number as a tile, and its position in every mesh.</summary>
    public int Id { get; } = id;

    public Box Box { get; } = box;

    public double Volume { get; } = box.Volume;

    public double LongestSide { get; } = box.LongestSide;

    /// <summary>The level from which its tiles are halved along every axis.</summary>
    public int LongestDelay { get; } = Math.Max(delays[0], Math.Max(delays[1], delays[2]));

    /// <summary>The patches that hold this root, and its place in each one's grid.</summary>
    public List<(Patch Patch, PerAxis<long> Index)> Owners { get; } = [];

    /// <inheritdoc cref="Patch.Component"/>
    public int Component => Owners[0].Patch.Component;

    /// <summary>The positions of the other roots that it overlaps, which happens only where grids do not match.</summary>
    public List<int> Overlaps { get; } = [];

    /// <summary>Its sides on the boundary, where the conditions are other than zero Dirichlet data.</summary>
    public List<Face> Faces { get; } = [];

    /// <summary>The roots that it is joined to although they share no patch with it, and the sides at which they lie.</summary>
    public List<(Side Side, Root Root)> Joints { get; } = [];

    /// <summary>On matching grids, the roots beyond a side, also through a seam; none at the boundary.</summary>
    public IEnumerable<Root> Neighbours(Side side) => NextInPatch(side) is Root next
        ? [next]
        : Joints.Where(joint => joint.Side == side).Select(joint => joint.Root);

    public bool EndsAt(Side side) => !Neighbours(side).Any();

    /// <summary>Whether the roots beyond a side lie at the other end of a periodic axis.</summary>
    public bool HasSeamAt(Side side) =>
        Neighbours(side).Any(next => (side with { Upper = !side.Upper }).Of(next.Box) != side.Of(Box));

    private Root? NextInPatch(Side side)
    {
        foreach ((Patch patch, PerAxis<long> own) in Owners.Where(owner => !owner.Patch.IsHull))
        {
            PerAxis<long> index = own;
            index[side.Axis] += side.Sign;
            if (index[side.Axis] >= 0 && index[side.Axis] < patch.Grids[side.Axis].Count)
                return patch.RootAt(index)!.Root;
        }

        return null;
    }
}
