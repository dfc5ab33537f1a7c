using Frames.Adaptive;

namespace Frames.Problems;

/// <summary>A solution's extremes and its figures for named parts, each found when first asked for. It holds no data.</summary>
/// <param name="function">The solution.</param>
internal sealed class Findings(Expansion function)
{
    public static readonly Extremum Nowhere = new([], double.NaN);
    private static readonly RegionResult UnknownRegion = new(Nowhere, Nowhere) { Volume = double.NaN, Mean = double.NaN };

    private Tuple<Extremum, Extremum>? range;
    private IReadOnlyDictionary<string, BoundaryResult>? boundaries;
    private IReadOnlyDictionary<string, RegionResult>? regions;

    /// <summary>The names of the boundary conditions, in their order.</summary>
    public string[] BoundaryNames { get; init; } = [];

    /// <summary>Their flows, if the equation has any.</summary>
    public Dictionary<string, Flow>? Flows { get; init; }

    public (string Name, Box[] Boxes)[] NamedRegions { get; init; } = [];

    /// <summary>The points at which the true solution is infinite.</summary>
    public Extremum[] Poles { get; init; } = [];

    /// <summary>Where ramps stand in for jumps of the boundary data. Their values are none of the data's.</summary>
    public Box[] Ramps { get; init; } = [];

    public Tuple<Extremum, Extremum> Range => range ??= WithPoles([Extremes.Of(function)], within: null).ToTuple();

    public IReadOnlyDictionary<string, BoundaryResult> Boundaries =>
        boundaries ??= InOrder(BoundaryNames.Select(name => (name, OfBoundary(name))));

    public IReadOnlyDictionary<string, RegionResult> Regions =>
        regions ??= InOrder(NamedRegions.Select(region => (region.Name, OfRegion(region.Boxes))));

    /// <summary>Those of the zero function, where nothing is known of the named parts.</summary>
    public static Findings OfZero(Expansion zero, double[] place, IEnumerable<string> boundaries, IEnumerable<string> regions)
    {
        var findings = new Findings(zero) { range = new(new Extremum(place, 0), new Extremum(place, 0)) };
        findings.boundaries = InOrder(boundaries.Select(name => (name, findings.UnknownBoundary(name))));
        findings.regions = InOrder(regions.Select(name => (name, UnknownRegion)));
        return findings;
    }

    /// <summary>Finds all figures now. Those that are not ready by this thread's deadline are NaN for good.</summary>
    public void Settle()
    {
        Deadline? deadline = Deadline.Current;
        range ??= Stop.Attempt(deadline, () => Range) ?? new(Nowhere, Nowhere);
        boundaries ??= InOrder(
            BoundaryNames.Select(name => (name, Stop.Attempt(deadline, () => OfBoundary(name)) ?? UnknownBoundary(name))));
        regions ??= InOrder(
            NamedRegions.Select(region => (region.Name, Stop.Attempt(deadline, () => OfRegion(region.Boxes)) ?? UnknownRegion)));
    }

    private static OrderedDictionary<string, T> InOrder<T>(IEnumerable<(string Name, T Result)> results) =>
        new(results.Select(pair => KeyValuePair.Create(pair.Name, pair.Result)));

    private BoundaryResult OfBoundary(string name)
    {
        ILookup<Side, Box> behind = (
            from root in function.Tiling.Forest.Roots
            from face in root.Faces
            where face.Name == name
            select (face.Side, root.Box)).ToLookup(pair => pair.Side, pair => pair.Box);
        Interval[][] sides = [.. behind.SelectMany(boxes => boxes.Select(boxes.Key.Flat))];
        (Extremum least, Extremum greatest) = WithPoles([.. behind.SelectMany(boxes => ExtremesOn(boxes.Key, boxes))], sides);
        double area = CompensatedSum.Of([.. sides.Select(side => function.Measure.Of(side))]);
        double mean = SideIntegrals.Of(function, face => face.Name == name) / area;
        return WithFlow(name, new(least, greatest) { Area = area, Mean = mean });
    }

    private BoundaryResult UnknownBoundary(string name) =>
        WithFlow(name, new(Nowhere, Nowhere) { Area = double.NaN, Mean = double.NaN });

    private BoundaryResult WithFlow(string name, BoundaryResult result) =>
        Flows?.GetValueOrDefault(name) is (double value, double error)
            ? result with { Flow = value, FlowError = double.IsFinite(value + error) ? error : null }
            : result;

    private IEnumerable<(Extremum, Extremum)> ExtremesOn(Side side, IEnumerable<Box> behind)
    {
        IEnumerable<Box> Beside(Box box, Box ramp) => Cover.Subtract(box, ramp).Where(rest => side.Of(rest) == side.Of(box));
        Box[] boxes = Ramps.Aggregate(behind.ToArray(), (rest, ramp) => [.. rest.SelectMany(box => Beside(box, ramp))]);
        return boxes.Length == 0 ? [] : [Extremes.On(function, side, boxes)];
    }

    private RegionResult OfRegion(Box[] boxes)
    {
        Interval[][] sides = Array.ConvertAll(boxes, box => box.Sides.ToArray());
        (Extremum least, Extremum greatest) = WithPoles([Extremes.Of(function, sides)], sides);
        double volume = CompensatedSum.Of([.. sides.Select(box => function.Measure.Of(box))]);
        double integral = boxes.Sum(box => Integrals.Of(function, box));
        return new RegionResult(least, greatest) { Volume = volume, Mean = integral / volume };
    }

    private (Extremum Least, Extremum Greatest) WithPoles((Extremum Least, Extremum Greatest)[] found, Interval[][]? within)
    {
        Extremum[] poles = Array.FindAll(
            Poles, pole => within?.Any(box => box.Zip(pole.At).All(pair => Cover.Reaches(pair.First, pair.Second))) ?? true);
        return (
            found.Select(pair => pair.Least).Concat(poles).MinBy(extremum => extremum.Value) ?? Nowhere,
            found.Select(pair => pair.Greatest).Concat(poles).MaxBy(extremum => extremum.Value) ?? Nowhere);
    }
}
