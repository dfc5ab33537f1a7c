namespace Frames;

/// <summary>Fills in the data that a condition lacks, on one part of the boundary.</summary>
internal delegate BoundaryCondition Completion(BoundaryCondition condition, Side side, Box[] boxes);

/// <summary>A problem's boundary conditions, in their order.</summary>
/// <param name="All">The conditions. With none, u is zero on the whole boundary, and a frame's functions can see to that.</param>
/// <param name="Complete">Fills in the data that they lack.</param>
internal sealed record BoundaryConditions(IReadOnlyList<BoundaryCondition> All, Completion Complete)
{
    /// <summary>The choices where no condition holds, and on the axis of a body of revolution.</summary>
    public const int Unmatched = -1, OnAxis = -2;

    public static BoundaryConditions None { get; } = new([], (condition, _, _) => condition);

    public bool IsEmpty => All.Count == 0;

    /// <summary>Planes on which Dirichlet data have kinks that are too close together to be found by sampling.</summary>
    public AxisPlane[] Kinks { get; init; } = [];

    /// <summary>A condition by its number, as it is stated.</summary>
    public BoundaryCondition this[int choice] => choice switch
    {
        Unmatched => new(),
        OnAxis => new() { Neumann = 0 },
        _ => All[choice],
    };

    /// <summary>The number of the last condition that holds at a point of a side, or <see cref="Unmatched"/>.</summary>
    public int ChoiceAt(double[] point, Side side)
    {
        int choice = All.Count - 1;
        while (choice >= 0 && !Holds(choice, point, side))
            choice--;
        return choice;
    }

    public bool Holds(int number, double[] point, Side side) =>
        All[number].Where?.OnPlanesAcross(side.Axis).ValueAt(point) is not (0 or double.NaN);

    /// <summary>The condition on a part, with all its data.</summary>
    public BoundaryCondition On(BoundaryPart part) => Complete(this[part.Choice], part.Face.Side, part.Boxes);

    /// <summary>The same conditions, with a further step in completing them.</summary>
    public BoundaryConditions Then(Completion next) =>
        this with { Complete = (condition, side, boxes) => next(Complete(condition, side, boxes), side, boxes) };

    /// <summary>For a floating condition, the number of the first that has its name.</summary>
    public int? ConductorOf(int choice) => !this[choice].Floating ? null
        : All[choice].Name is string name ? All.TakeWhile(other => other.Name != name).Count()
        : choice;

    /// <summary>What messages call a condition.</summary>
    public string Describe(int choice) =>
        choice < 0 ? "the boundary without a condition" : Words.Section("boundary condition", choice, All[choice].Name);
}
