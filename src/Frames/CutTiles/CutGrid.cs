namespace Frames;

/// <summary>
/// The first mesh of polynomial tiles. The box around each connected part of the domain is cut, longest axis first, until no
/// facet that touches a tile runs through it. So a line reaches only as far as its facet, and each side of a root lies wholly
/// inside the domain or wholly under one boundary condition. A periodic axis is cut at least once, so that no tile meets itself.
/// </summary>
internal sealed class CutGrid
{
    /// <summary>Lines this near, relative to the coordinates along their axis, differ by round-off alone.</summary>
    private const double SameLine = 1e-14;

    /// <summary>Level 3 has eight cells across, as a tile has eight modes.</summary>
    private const int CoarsestLevel = 3;

    /// <summary>Residuals are tested up to twice the degree of a source's cells.</summary>
    private const double UnnoticedWidth = 0.45;

    private readonly Domain domain;
    private readonly int dimension;
    private readonly List<double> allLines = [];
    private readonly List<(TreeNode Node, int Component, Side[] OpenSides)> found = [];

    /// <param name="domain">The domain.</param>
    /// <param name="jumps">Where data jump.</param>
    /// <param name="threads">The most threads for work on the tiles.</param>
    public CutGrid(Domain domain, IReadOnlyList<Facet> jumps, int threads)
    {
        this.domain = domain;
        dimension = domain.Dimension;
        foreach (Box[] patches in Cover.Components(domain.Patches, domain.Seams))
            Fit(patches, jumps);

        double width = domain.Patches.Max(patch => patch.ShortestSide);
        Roots = [.. found.Select(root => root.Node)];
        Tile MakeRoot(Root root) => Roots[root.Id].Tile = new CutTile(root.Id, root, null, Roots[root.Id].Sides, width);
        var reference = new ReferenceTile(Legendre.Count, cells: 1, energyOrder: 1);
        Tiling = new Tiling([.. found.Select((_, id) => PatchOf(id))], matching: true, reference, new Workers(threads), MakeRoot)
        {
            Seams = domain.Seams,
            Width = width,
            CoarsestLevel = CoarsestLevel,
            FinestLevel = int.MaxValue,
            UnnoticedWidth = UnnoticedWidth,
        };
        foreach ((TreeNode node, _, Side[] openSides) in found)
            Join(node, openSides);
    }

    public Tiling Tiling { get; }

    /// <summary>The node of each root.</summary>
    public TreeNode[] Roots { get; }

    /// <summary>Whether another has the same roots and seams, and cuts the roots in the same places.</summary>
    public bool IsSameAs(CutGrid other) => Roots.Length == other.Roots.Length && allLines.SequenceEqual(other.allLines)
        && domain.Seams.SequenceEqual(other.domain.Seams)
        && Roots.Zip(other.Roots).All(pair => pair.First.Tile!.Root.Box.Sides.SequenceEqual(pair.Second.Tile!.Root.Box.Sides));

    /// <summary>The number of the domain's first patch that holds a box, or else the number after the last.</summary>
    public int PatchAround(Box box) => domain.Patches.TakeWhile(patch => !patch.Contains(box)).Count();

    private static void Join(TreeNode node, Side[] openSides)
    {
        Deadline.Check();
        List<TreeNode> near = [];
        foreach (Side side in openSides)
        {
            near.Clear();
            node.FindLeaves(node.Surroundings(exceptAxes: ~(1 << side.Axis)), near);
            double plane = node.Sides[side.Axis].Point(side.Upper);
            foreach (TreeNode other in near.Where(other => other.Sides[side.Axis].Point(!side.Upper) == plane))
                node.Tile!.Root.Joints.Add((side, other.Tile!.Root));
        }
    }

    /// <summary>The boundary, and the rims of slits, which no other part of the boundary marks.</summary>
    private static IEnumerable<Facet> Outline(Box[] patches)
    {
        foreach (Side side in Side.All(patches[0].Dimension))
        {
            ILookup<double, Box> facing = patches.ToLookup((side with { Upper = !side.Upper }).Of);
            foreach (Box behind in patches.SelectMany(patch => Cover.BehindBoundary(patch, side, patches)))
            {
                var plane = new AxisPlane(side.Axis, side.Of(behind));
                yield return new Facet(plane, behind.Sides);
                if (!facing[plane.Position].Any(other => other.With(side.Axis, behind[side.Axis]).Overlaps(behind)))
                    continue;
                foreach (Side rim in Side.All(behind.Dimension).Where(rim => rim.Axis != side.Axis))
                    yield return new Facet(new AxisPlane(rim.Axis, rim.Of(behind)), behind.Sides).On(plane);
            }
        }
    }

    /// <summary>A facet, and where it touches a seam, its rim at the other end: the tiles there touch it too.</summary>
    private static IEnumerable<Facet> WithRimsBeyond(Seam seam, Facet facet)
    {
        yield return facet;
        if (facet.Axis == seam.Axis)
            yield break;
        if (facet.Extent[seam.Axis].Lower <= seam.Period.Lower)
            yield return facet.On(new AxisPlane(seam.Axis, seam.Period.Upper));
        if (facet.Extent[seam.Axis].Upper >= seam.Period.Upper)
            yield return facet.On(new AxisPlane(seam.Axis, seam.Period.Lower));
    }

    private static double Nearest(double[] lines, double x)
    {
        int found = Array.BinarySearch(lines, x), next = Math.Clamp(found < 0 ? ~found : found, 1, lines.Length - 1);
        return x - lines[next - 1] < lines[next] - x ? lines[next - 1] : lines[next];
    }

    /// <summary>
    /// The corners along an axis, and those of some places between them that round-off alone does not part from a line.
    /// </summary>
    private static double[] LinesThrough(IEnumerable<double> corners, IEnumerable<double> places, double slack)
    {
        double[] fixedLines = [.. corners.Distinct().Order()];
        List<double> further = [];
        foreach (double x in places.Distinct().Order().Where(x => Math.Abs(x - Nearest(fixedLines, x)) > slack))
        {
            if (further.Count == 0 || x - further[^1] > slack)
                further.Add(x);
        }

        return [.. fixedLines.Concat(further).Order()];
    }

    private void Fit(Box[] patches, IReadOnlyList<Facet> jumps)
    {
        var hull = Box.Around(patches);
        Seam[] seams = Array.FindAll(domain.Seams, seam => hull[seam.Axis] == seam.Period);
        Facet[] outline = [.. Outline(patches)];
        Facet[] inner = [.. jumps.Checked().Where(jump => patches.Any(patch => Touches(jump, patch.Sides)))];
        PerAxis<Segment> sides = default;
        sides[..].Fill(Segment.Unit);
        var lines = new double[dimension][];
        var slack = new double[dimension];
        for (int axis = 0; axis < dimension; axis++)
        {
            IEnumerable<double> Places(Facet[] facets) =>
                facets.Where(facet => facet.Axis == axis).Select(facet => facet.Plane.Position);
            slack[axis] = SameLine * Math.Max(Math.Abs(hull[axis].Lower), Math.Abs(hull[axis].Upper));
            lines[axis] = LinesThrough(Places(outline), Places(inner), slack[axis]);
            sides[axis] = new Segment(lines[axis], isPeriodic: seams.Any(seam => seam.Axis == axis));
        }

        double Snap(int axis, double x) => Nearest(lines[axis], x) is var line && Math.Abs(line - x) <= slack[axis] ? line : x;
        Interval SnapEnds(int axis, Interval range) => (Snap(axis, range.Lower), Snap(axis, range.Upper));
        Facet Snapped(Facet facet) => new(
            new AxisPlane(facet.Axis, Snap(facet.Axis, facet.Plane.Position)),
            [.. lines.Select((_, axis) => SnapEnds(axis, facet.Extent[axis]))]);
        allLines.AddRange(lines.SelectMany(along => along));
        IEnumerable<Facet> all = outline.Concat(inner.Select(Snapped));
        foreach (Seam seam in seams)
        {
            var firstCut = new Facet(new AxisPlane(seam.Axis, sides[seam.Axis].Children[0].Upper), hull.Sides);
            all = all.SelectMany(facet => WithRimsBeyond(seam, facet)).Append(firstCut);
        }

        Fit(new TreeNode(null, sides), patches, [.. all.Checked()], component: found.Count);
    }

    private void Fit(TreeNode node, Box[] patches, Facet[] facets, int component)
    {
        Deadline.Check();
        Interval[] box = [.. Enumerable.Range(0, dimension).Select(axis => node.Sides[axis].Range)];
        patches = Array.FindAll(patches, patch => patch.Overlaps(box));
        if (patches.Length == 0)
            return;
        facets = Array.FindAll(facets, facet => box[facet.Axis].Surrounds(facet.Plane.Position) && Touches(facet, box));
        if (facets.Length == 0)
        {
            bool IsOpen(Side side)
            {
                double end = node.Sides[side.Axis].Point(side.Upper);
                return node.Sides[side.Axis].IsSeam(end) || patches.Any(patch => patch[side.Axis].Surrounds(end));
            }

            found.Add((node, component, [.. Side.All(dimension).Where(IsOpen)]));
            return;
        }

        node.Cut(facets.MaxBy(facet => box[facet.Axis].Length).Axis);
        Fit(node.Lower!, patches, facets, component);
        Fit(node.Upper!, patches, facets, component);
    }

    private static bool Touches(in Facet facet, ReadOnlySpan<Interval> box)
    {
        for (int axis = 0; axis < box.Length; axis++)
        {
            if (facet.Extent[axis].Lower > box[axis].Upper || facet.Extent[axis].Upper < box[axis].Lower)
                return false;
        }

        return true;
    }

    /// <summary>A root is a patch of its own, which is how points are found.</summary>
    private Patch PatchOf(int id)
    {
        Deadline.Check();
        Interval[] sides = [.. Enumerable.Range(0, dimension).Select(axis => found[id].Node.Sides[axis].Range)];
        AxisGrid[] grids = Array.ConvertAll(sides, side => new AxisGrid([new AxisRoot(side, side.Length, 0, null)], 1));
        return new Patch(id, new Box(sides), grids, resolvedLevel: 0) { Component = found[id].Component };
    }
}
