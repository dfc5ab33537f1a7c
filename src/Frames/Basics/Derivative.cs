namespace Frames;

/// <summary>A partial derivative Dᵅ, by its order along each axis. The default is the function itself.</summary>
internal readonly record struct Derivative(int X, int Y = 0, int Z = 0)
{
    private static readonly Derivative[] UpToFirstOrder = [default, new(1), new(0, 1), new(0, 0, 1)];

    /// <summary>The function itself.</summary>
    public static Derivative None => default;

    /// <summary>|α|.</summary>
    public int Order => X + Y + Z;

    /// <summary>The axis along which all its derivatives are taken, if there is just one.</summary>
    public int? OnlyAxis => Order == 0 ? null : X == Order ? 0 : Y == Order ? 1 : Z == Order ? 2 : null;

    public int this[int axis] => axis == 0 ? X : axis == 1 ? Y : Z;

    public static Derivative operator +(Derivative a, Derivative b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    /// <summary>The first derivative along an axis.</summary>
    public static Derivative Along(int axis) => UpToFirstOrder[axis + 1];

    /// <summary>The function, and then its first derivatives along so many axes.</summary>
    public static ReadOnlySpan<Derivative> ValueAndGradient(int dimension) => UpToFirstOrder.AsSpan(0, dimension + 1);
}
