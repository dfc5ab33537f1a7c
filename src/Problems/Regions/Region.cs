namespace Frames.Problems;

/// <summary>
/// A shape with a material, or a void. Regions are painted in order, and a later one covers an earlier one. What a region
/// leaves out comes from another of its name, or else from the problem.
/// </summary>
public sealed record Region
{
    /// <summary>Makes a region that is unbounded until its ranges are set.</summary>
    public Region()
    {
    }

    /// <summary>Makes a region with the ranges of a box.</summary>
    public Region(Box box)
    {
        ArgumentNullException.ThrowIfNull(box);
        X = box[0];
        Y = box.Dimension > 1 ? box[1] : null;
        Z = box.Dimension > 2 ? box[2] : null;
    }

    /// <summary>The name for its results and for <see cref="BoundaryCondition.On"/>. Regions of one name count as one.</summary>
    public string? Name { get; init; }

    /// <summary>Its range along x; unbounded if null.</summary>
    public Interval? X { get; init; }

    /// <summary>Its range along y; unbounded if null.</summary>
    public Interval? Y { get; init; }

    /// <summary>Its range along z; unbounded if null.</summary>
    public Interval? Z { get; init; }

    /// <summary>Whether it cuts its shape out of what came before.</summary>
    public bool Void { get; init; }

    /// <summary>The coefficient a.</summary>
    public Field? Diffusion { get; init; }

    /// <summary>In place of <see cref="Diffusion"/>, a matrix a.</summary>
    public Tensor? DiffusionTensor { get; init; }

    /// <summary>The velocity b, one entry for each axis.</summary>
    public IReadOnlyList<Field> Convection { get; init; } = [];

    /// <summary>The coefficient c.</summary>
    public Field? Reaction { get; init; }

    /// <summary>The right-hand side f.</summary>
    public Field? Source { get; init; }

    /// <summary>In place of <see cref="Source"/>, its integral, spread evenly over what remains of the region.</summary>
    public double? Power { get; init; }

    internal Interval?[] Ranges => [X, Y, Z];

    internal bool HasSource => Source is not null || Power is not null;

    /// <summary>The coefficients that it gives.</summary>
    internal IEnumerable<Field> Coefficients =>
        new[] { Diffusion, Reaction }.OfType<Field>().Concat(DiffusionTensor?.Entries ?? []).Concat(Convection);
}
