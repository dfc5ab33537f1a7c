using System.Globalization;

namespace Frames.Plots;

/// <summary>A plane on which one coordinate is fixed, where a picture cuts a 3D domain.</summary>
public sealed class Slice
{
    internal Slice(int axis, double position)
    {
        Axis = axis;
        Position = position;
    }

    /// <summary>The axis normal to the plane: 0 for x, 1 for y and 2 for z.</summary>
    public int Axis { get; }

    /// <summary>The coordinate on that axis.</summary>
    public double Position { get; }

    /// <summary>The plane z = 0, in which a 2D domain lies.</summary>
    internal static Slice Plane { get; } = Z(0);

    /// <summary>The axis that runs across its picture.</summary>
    internal int Across => Axis == 0 ? 1 : 0;

    internal int Up => Axis == 2 ? 1 : 2;

    /// <summary>The plane x = <paramref name="position"/>.</summary>
    public static Slice X(double position) => new(0, position);

    /// <summary>The plane y = <paramref name="position"/>.</summary>
    public static Slice Y(double position) => new(1, position);

    /// <summary>The plane z = <paramref name="position"/>.</summary>
    public static Slice Z(double position) => new(2, position);

    /// <summary>The plane's equation, such as <c>z = 0.5</c>.</summary>
    public override string ToString()
    {
        // Adding zero turns −0 into 0.
        string position = (Position + 0.0).ToString("g12", CultureInfo.InvariantCulture);
        return $"{"xyz"[Axis]} = {position.Replace('-', '−')}";
    }

    /// <summary>Requires that the plane cuts a domain. The message calls the plane by the name of its option.</summary>
    /// <exception cref="ProblemException">The domain is not 3D, or the plane misses it.</exception>
    internal void RequireCuts(Domain domain, string option)
    {
        if (domain.Dimension < 3)
            throw new ProblemException($"{option} is for 3D, but the domain is {domain.Dimension}D");
        if (!domain.Patches.Any(Meets))
            throw new ProblemException($"{option}: the plane {this} misses the domain");
    }

    internal bool Meets(Box box) => box.Dimension == 2 || (box[Axis].Lower <= Position && Position <= box[Axis].Upper);

    /// <summary>The projection of boxes onto the plane.</summary>
    internal Domain Project(IEnumerable<Box> boxes) => Domain.FromPatches(boxes.Select(box => new Box(box[Across], box[Up])));
}
