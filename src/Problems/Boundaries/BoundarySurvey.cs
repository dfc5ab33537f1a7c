using Frames.Approximation;

namespace Frames.Problems;

/// <summary>
/// The boundary as the problem states it, before any frame is chosen: its parts, where they meet, and what its data are like.
/// </summary>
internal sealed class BoundarySurvey
{
    /// <summary>The points of each root's side at which data are sampled, and the least of a whole part.</summary>
    private const int SamplesPerSide = 4, FewestSamples = 64;

    private readonly int formOrder;

    /// <param name="domain">The domain.</param>
    /// <param name="conditions">The conditions.</param>
    /// <param name="lines">Where they or their data are known to change.</param>
    /// <param name="form">The equation.</param>
    /// <exception cref="ProblemException">A condition holds nowhere, or a floating boundary touches another essential
    /// one.</exception>
    public BoundarySurvey(Domain domain, BoundaryConditions conditions, Facet[] lines, WeakForm form)
    {
        Conditions = conditions;
        formOrder = form.Order;
        if (conditions.IsEmpty)
            return;
        Forest forest = new CutGrid(domain, lines, threads: 1).Tiling.Forest;
        Parts = BoundaryParts.Assign(forest, conditions, form.Order, form.Measure);
        Junctions = [.. Junction.OfEssentialFaces(forest)];
        if (Array.Find(Junctions, junction =>
            junction.Own.Face.Conductor is int own && own != junction.Other.Face.Conductor) is { } contact)
        {
            throw new ProblemException(
                $"{Describe(contact.Own.Face)} cannot float: it touches {Describe(contact.Other.Face)} at {contact.Own}");
        }
    }

    public BoundaryConditions Conditions { get; }

    public BoundaryPart[] Parts { get; } = [];

    /// <inheritdoc cref="Junction.OfEssentialFaces"/>
    public Junction[] Junctions { get; } = [];

    /// <summary>The parts on which u is given.</summary>
    public IEnumerable<BoundaryPart> DirichletParts => Parts.Where(part => part.Face is { IsEssential: true, Conductor: null });

    /// <summary>A line for each condition that has no effect.</summary>
    public IEnumerable<string> Warnings =>
        from number in Enumerable.Range(0, Conditions.All.Count).Except(Parts.Select(part => part.Choice))
        let condition = Conditions[number]
        let isOnAxis = Parts.Any(part => part.Choice == BoundaryConditions.OnAxis && Holds(number, part))
        where isOnAxis ? !condition.IsNatural && condition.Where is not null : Parts.Length > 0
        select $"{Conditions.Describe(number)} has no effect: "
            + (isOnAxis
                ? "the axis takes no condition, and later ones cover any other part of it"
                : "later ones cover it entirely");

    /// <summary>Points that are spread evenly over a part.</summary>
    public static IEnumerable<double[]> Samples(BoundaryPart part) =>
        part.Boxes.SelectMany(box =>
            part.Face.Side.Flat(box).Spread(Math.Max(SamplesPerSide, FewestSamples / part.Boxes.Length)));

    /// <summary>The values of u that are given at those points, if they are numbers.</summary>
    public double[] GivenOn(BoundaryPart part) => [.. Samples(part).Select(EssentialData(part)[0].Sample).Where(double.IsFinite)];

    /// <summary>
    /// The strips, up to a share of the domain's width, on which u is given although it is free to both sides. However narrow,
    /// they draw a flow.
    /// </summary>
    public IEnumerable<string> Contacts(Domain domain, double share) =>
        from hull in new[] { Box.Around(domain.Patches) }
        from part in Parts.Where(part => part.Face.IsEssential).Checked()
        from box in part.Boxes
        from axis in Enumerable.Range(0, domain.Dimension).Where(axis => axis != part.Face.Side.Axis)
        where box[axis].Length / hull[axis].Length <= share
        let centre = Array.ConvertAll(part.Face.Side.Flat(box), side => side.Middle())
        where Side.All(1).Select(end => Moved(centre, axis, end.Sign * box[axis].Length)).Where(point => domain.Contains(point))
            .All(point => Conditions[Conditions.ChoiceAt(point, part.Face.Side)].FixedDerivatives(formOrder) == 0)
        select $"{Describe(part.Face)} at {Words.Point(centre)}";

    /// <summary>The lines within parts on which essential data jump.</summary>
    public Facet[] FindLinesOfJumps() => [..
        from part in DirichletParts
        where part.Boxes[0].Dimension > 1
        from data in EssentialData(part)
        from line in BoundaryJumps.On(part.Plane, part.Boxes, data)
        select line];

    /// <summary>The junctions at which they jump.</summary>
    /// <exception cref="ProblemException">A plate's jump is of a kind that cannot be rounded off.</exception>
    public DataJump[] FindJumps()
    {
        Dictionary<Face, Field[]> data = DirichletParts.ToDictionary(part => part.Face, EssentialData);
        double[] values = [.. DirichletParts.SelectMany(GivenOn).DefaultIfEmpty()];
        var range = new Interval(values.Min(), values.Max());
        var detector = new JumpDetector(face => data[face], range, formOrder == 1 ? 0 : TypicalSlope(range));
        DataJump[] jumps =
            [.. Junctions.Where(junction => junction.Own.Face.Conductor is null).Select(detector.At).OfType<DataJump>()];
        if (formOrder == 1
            || Array.Find(jumps, jump => jump.Derivative == 0 || jump.Junction.Own.Place.Length == 3) is not { } tear)
            return jumps;
        throw new ProblemException(
            (tear.Derivative == 0 ? "the Dirichlet data jump" : "the gradient that 'dirichlet' and 'slope' give jumps")
            + $" at {tear.Junction.Own}, so the solution would have infinite energy; join the two sides by a steep ramp");
    }

    private static double[] Moved(double[] point, int axis, double by) => [.. point.Select((x, i) => i == axis ? x + by : x)];

    private Field[] EssentialData(BoundaryPart part)
    {
        BoundaryCondition condition = Conditions.On(part);
        return [.. new[] { condition.Dirichlet, condition.Slope }.Take(part.Face.FixedDerivatives).Select(part.Trace)];
    }

    private double TypicalSlope(Interval values) => DirichletParts
        .SelectMany(part => EssentialData(part).Skip(1).SelectMany(slope => Samples(part).Select(slope.Sample))
            .Append(values.Length / part.Boxes.Max(box => box.ShortestSide)))
        .Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max();

    private bool Holds(int number, BoundaryPart part) =>
        Samples(part).Any(point => Conditions.Holds(number, point, part.Face.Side));

    private string Describe(Face face) => Conditions.Describe(Array.Find(Parts, part => part.Face == face)!.Choice);
}
