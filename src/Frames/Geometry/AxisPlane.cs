namespace Frames;

/// <summary>The plane on which one coordinate has a given value: a point in 1D, and a line in 2D.</summary>
internal readonly record struct AxisPlane(int Axis, double Position)
{
    /// <summary>Whether the field that reports it as a switch bends there, as between the cells of a linear table.</summary>
    public bool IsKink { get; init; }
}
