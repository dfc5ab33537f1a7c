namespace Frames;

/// <summary>A partial derivative, by its order along each axis. The default is the function itself.</summary>
internal readonly record struct Derivative(int X, int Y = 0, int Z = 0)
{
    private static readonly Derivative[] UpToFirstOrder = [default, new(1), new(0, 1), new(0, 0, 1)];

    public int this[int axis] => axis == 0 ? X : axis == 1 ? Y : Z;

    /// <summary>The function, and then its first derivatives along so many axes.</summary>
    public static ReadOnlySpan<Derivative> ValueAndGradient(int dimension) => UpToFirstOrder.AsSpan(0, dimension + 1);
}
