namespace Frames.Problems;

/// <summary>Regions painted on a domain: what remains of each and of the domain, and the fields that they make.</summary>
internal sealed class RegionMap
{
    /// <summary>Lines this near, relative to the coordinates along their axis, differ by round-off alone.</summary>
    private const double SameLine = 1e-14;

    private readonly IReadOnlyList<Region> regions;
    private readonly ILookup<string?, int> byName;
    private readonly Interval[][] shapes;
    private readonly Layering layering;

    /// <summary>By region, the disjoint boxes of the domain on which it lies on top.</summary>
    private readonly ILookup<int, Box> remains;

    /// <exception cref="ProblemException">A region is not valid or paints nothing, or the voids leave nothing.</exception>
    public RegionMap(Domain domain, IReadOnlyList<Region> regions, RegionFault? fault = null)
    {
        fault ??= RegionCheck.Plain;
        RegionCheck.Validate(regions, domain.Dimension, fault);
        this.regions = regions;
        byName = Enumerable.Range(0, regions.Count).ToLookup(i => regions[i].Name);
        shapes = Snapped(domain, regions);
        layering = Layering.Of(Box.Around(domain.Patches), shapes);
        remains = RemainsIn(domain).ToLookup(cell => cell.Top, cell => cell.Box);

        foreach (int i in Enumerable.Range(0, regions.Count).Where(i => !remains.Contains(i)))
        {
            string cause = domain.Patches.Any(patch => patch.Overlaps(shapes[i]))
                ? "later regions cover it"
                : "it lies outside the domain";
            string message = $"{RegionCheck.Describe(regions, i)} paints nothing: {cause}";
            Warnings.Add(Namesakes(i).Any(remains.Contains) ? message : throw fault(i, message));
        }

        Box[] voids = [.. Enumerable.Range(0, regions.Count).Where(i => regions[i].Void).SelectMany(i => remains[i])];
        Body = voids.Length == 0
            ? domain
            : Carve(domain, voids) ?? throw fault(regions.Count - 1, "the voids leave nothing of the domain");
    }

    /// <summary>The domain less the voids.</summary>
    public Domain Body { get; }

    /// <summary>The pieces of a named region that paint nothing, where others of its name do.</summary>
    public List<string> Warnings { get; } = [];

    /// <summary>What remains of each named region that is no void, in their order.</summary>
    public IEnumerable<(string Name, Box[] Boxes)> Named =>
        from namesakes in byName
        let boxes = namesakes.Where(i => !regions[i].Void).SelectMany(i => remains[i]).ToArray()
        where namesakes.Key is not null && boxes.Length > 0
        select (namesakes.Key, boxes);

    public IEnumerable<string> Names => byName.Select(namesakes => namesakes.Key).OfType<string>();

    /// <summary>Whether any region gives a source or a power.</summary>
    public bool HasSource => regions.Any(region => region.HasSource);

    /// <summary>The field that the regions give, with a background for the rest.</summary>
    public Field Paint(Func<Region, Field?> given, Field background)
    {
        Field?[] own = [.. regions.Select(given)];
        Field?[] shared = ByName(namesakes => namesakes.Select(i => own[i]).FirstOrDefault(field => field is not null));
        return Paint(i => own[i] ?? shared[i], background);
    }

    /// <summary>The source. The powers of one name add up, and go to all of its regions that give no source.</summary>
    public Field PaintSource(Field background, Measure measure)
    {
        Field? Shared(int[] namesakes)
        {
            if (namesakes.All(i => regions[i].Power is null))
                return namesakes.Select(i => regions[i].Source).FirstOrDefault(field => field is not null);
            IEnumerable<Box> heated = namesakes
                .Where(i => regions[i] is { Source: null, Void: false })
                .SelectMany(i => remains[i]);
            return namesakes.Sum(i => regions[i].Power ?? 0) / heated.Sum(box => measure.Of(box.Sides));
        }

        Field?[] shared = ByName(Shared);
        return Paint(i => regions[i].Source ?? shared[i], background);
    }

    /// <summary>The indicator of the outline of the regions of a name.</summary>
    public Field Outline(string name) => new RegionOutline(
        [.. byName[name].Select(i => shapes[i])], [.. shapes.Where((_, i) => regions[i].Void && regions[i].Name != name)]);

    /// <summary>The regions' boxes, each end moved to an earlier line that only round-off parts it from.</summary>
    private static Interval[][] Snapped(Domain domain, IReadOnlyList<Region> regions)
    {
        Interval[][] shapes = [.. regions.Select(_ => new Interval[domain.Dimension])];
        for (int axis = 0; axis < domain.Dimension; axis++)
        {
            SortedSet<double> lines = [.. domain.Patches.SelectMany(patch => new[] { patch[axis].Lower, patch[axis].Upper })];
            double slack = SameLine * Math.Max(Math.Abs(lines.Min), Math.Abs(lines.Max));
            double Snap(double x)
            {
                double line = lines.GetViewBetween(x - slack, x + slack).FirstOrDefault(x);
                lines.Add(line);
                return line;
            }

            foreach ((int i, Region region) in regions.Index())
            {
                shapes[i][axis] = region.Ranges[axis] is Interval range
                    ? (Snap(range.Lower), Snap(range.Upper))
                    : (double.NegativeInfinity, double.PositiveInfinity);
            }
        }

        return shapes;
    }

    /// <summary>
    /// Every box in the carved domain lies in one of the old patches, so the new ones overlap as much as they can.
    /// </summary>
    private static Domain? Carve(Domain domain, Box[] voids)
    {
        IEnumerable<Box> patches = domain.Patches.SelectMany(patch => Cover.MaximalBoxesBetween(patch, voids));
        List<Box> kept = [];
        foreach (Box patch in patches.OrderByDescending(patch => patch.Volume))
        {
            Deadline.Check();
            if (!kept.Exists(larger => larger.Contains(patch)))
                kept.Add(patch);
        }

        return kept.Count == 0 ? null : Domain.FromPatches(kept);
    }

    private IEnumerable<(int Top, Box Box)> RemainsIn(Domain domain)
    {
        if (regions.Count == 0)
            return [];
        Interval[][] pieces = [.. Cover.Partition(domain.Patches).Select(piece => piece.Sides.ToArray())];
        var tree = new BoxTree(pieces);
        return from leaf in layering.Leaves
               where leaf.Top >= 0
               from piece in tree.Over(leaf.Box.Sides)
               select (leaf.Top, leaf.Box.Intersect(pieces[piece]));
    }

    private Field Paint(Func<int, Field?> given, Field background) =>
        Painting.Of(layering, top => top < 0 ? background : regions[top].Void ? null : given(top) ?? background) ?? background;

    private IEnumerable<int> Namesakes(int region) => regions[region].Name is string name ? byName[name] : [region];

    /// <summary>For each region, a value that is found once for all of its name.</summary>
    private Field?[] ByName(Func<int[], Field?> find)
    {
        Dictionary<string, Field?> known = Names.ToDictionary(name => name, name => find([.. byName[name]]));
        return [.. regions.Select((region, i) => region.Name is string name ? known[name] : find([i]))];
    }
}
