namespace Frames;

/// <summary>One side of a box.</summary>
internal readonly record struct Side(int Axis, bool Upper)
{
    /// <summary>The outward normal's component along the axis.</summary>
    public int Sign => Upper ? 1 : -1;

    public double Of(Box box) => Upper ? box[Axis].Upper : box[Axis].Lower;

    public static IEnumerable<Side> All(int dimension) =>
        Enumerable.Range(0, 2 * dimension).Select(i => new Side(i / 2, i % 2 == 1));
}

/// <summary>Fills in the data that a condition lacks, on one side of some boxes that all end in the same plane.</summary>
internal delegate BoundaryCondition Completion(BoundaryCondition condition, Side side, Box[] boxes);

/// <summary>What a problem has beyond its principal part with zero boundary data: coefficients and boundary conditions.</summary>
internal sealed class Pde
{
    private readonly Completion complete;

    /// <param name="domain">Where it holds.</param>
    /// <param name="diffusion">a, or null for 1.</param>
    /// <param name="convection">b, or empty.</param>
    /// <param name="reaction">c, or null.</param>
    /// <param name="conditions">The boundary conditions; none if the data are zero everywhere.</param>
    /// <param name="complete">Fills in the data that a condition lacks on a side.</param>
    public Pde(
        Domain domain,
        Field? diffusion,
        IReadOnlyList<Field> convection,
        Field? reaction,
        IReadOnlyList<BoundaryCondition> conditions,
        Completion complete)
    {
        (Domain, Conditions, this.complete) = (domain, conditions, complete);
        List<Box> pieces = Cover.Partition(domain.Patches);
        Diffusion = Datum.Coefficient(diffusion ?? 1, pieces, "the diffusion", mustBePositive: true);
        Convection = [.. convection.Select((b, axis) => Datum.Coefficient(b, pieces, $"the convection along {"xyz"[axis]}"))];
        Reaction = reaction is null ? null : Datum.Coefficient(reaction, pieces, "the reaction");
        HasCoefficients = diffusion is not null || reaction is not null || convection.Count > 0;
    }

    public Domain Domain { get; }

    public Datum Diffusion { get; }

    public Datum[] Convection { get; }

    public Datum? Reaction { get; }

    public bool HasCoefficients { get; }

    public IReadOnlyList<BoundaryCondition> Conditions { get; }

    public IEnumerable<Datum> Coefficients => [Diffusion, .. Convection, .. Reaction is null ? [] : new[] { Reaction }];

    /// <summary>The number of the last condition that holds at each point, or −1.</summary>
    public Field Choice => Field.From((x, y, z) =>
    {
        int choice = Conditions.Count - 1;
        while (choice >= 0 && Conditions[choice].Where?.ValueAt([x, y, z]) is 0 or double.NaN)
            choice--;
        return choice;
    });

    /// <summary>The condition with a number from <see cref="Choice"/>, with all its data.</summary>
    public BoundaryCondition Condition(int choice, Side side, Box[] boxes) =>
        complete(choice < 0 ? new BoundaryCondition() : Conditions[choice], side, boxes);
}
