namespace Frames;

/// <summary>Fills in the data that a condition lacks, on one side of some boxes that all end in the same plane.</summary>
internal delegate BoundaryCondition Completion(BoundaryCondition condition, Side side, Box[] boxes);

/// <summary>A problem's boundary conditions, in their order.</summary>
/// <param name="All">The conditions. With none, u is zero on the whole boundary, and a frame's functions can see to that.</param>
/// <param name="Complete">Fills in the data that they lack.</param>
internal sealed record BoundaryConditions(IReadOnlyList<BoundaryCondition> All, Completion Complete)
{
    public static BoundaryConditions None { get; } = new([], (condition, _, _) => condition);

    public bool IsEmpty => All.Count == 0;

    /// <summary>The number of the last condition that holds at a point of a side, or −1.</summary>
    public int ChoiceAt(double[] point, Side side)
    {
        int choice = All.Count - 1;
        while (choice >= 0 && !Holds(choice, point, side))
            choice--;
        return choice;
    }

    public bool IsLocal(int number) => All[number].Where is not null;

    public bool Holds(int number, double[] point, Side side) =>
        All[number].Where?.OnPlanesAcross(side.Axis).ValueAt(point) is not (0 or double.NaN);

    /// <summary>The condition with a number from <see cref="ChoiceAt"/>, with all its data.</summary>
    public BoundaryCondition Condition(int choice, Side side, Box[] boxes) =>
        Complete(choice < 0 ? new BoundaryCondition() : All[choice], side, boxes);
}
