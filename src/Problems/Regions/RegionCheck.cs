namespace Frames.Problems;

/// <summary>Makes the exception for a fault in the region with some index. A file's reader adds the place.</summary>
internal delegate ProblemException RegionFault(int index, string message);

/// <summary>Refuses regions that make no sense, whatever the others are.</summary>
internal static class RegionCheck
{
    public static RegionFault Plain { get; } = (_, message) => new ProblemException(message);

    public static string Describe(IReadOnlyList<Region> regions, int index) =>
        Words.Section("region", index, regions[index].Name);

    public static void Validate(IReadOnlyList<Region> regions, int dimension, RegionFault fault)
    {
        if (regions.Count > Limits.Regions)
            throw fault(Limits.Regions, $"there are {regions.Count} regions, more than the limit of {Limits.Regions}");
        foreach ((int i, Region region) in regions.Index())
        {
            if ((ShapeFault(region, dimension) ?? MaterialFault(region, dimension)) is string cause)
                throw fault(i, $"{Describe(regions, i)} {cause}");
        }
    }

    /// <summary>The union of the regions that are no voids.</summary>
    public static Domain Union(IReadOnlyList<Region> regions, RegionFault fault)
    {
        int[] solid = [.. Enumerable.Range(0, regions.Count).Where(i => !regions[i].Void)];
        if (solid.Length == 0)
            throw fault(0, "the domain needs a region that is no void");
        int dimension = Math.Max(1, regions.Max(region => Array.FindLastIndex(region.Ranges, range => range is not null)) + 1);
        Validate(regions, dimension, fault);

        Interval Side(int i, int axis) => regions[i].Ranges[axis] is { Length: < double.PositiveInfinity } range
            ? range
            : throw fault(
                i, $"{Describe(regions, i)} is unbounded along {"xyz"[axis]}: give it a range, or give the domain as 'boxes'");
        Box BoxOf(int i) => new([.. Enumerable.Range(0, dimension).Select(axis => Side(i, axis))]);
        return Domain.FromBoxes(Cover.Snap([.. solid.Select(BoxOf)], i => Describe(regions, solid[i])));
    }

    private static string? ShapeFault(Region region, int dimension)
    {
        foreach ((int axis, Interval? range) in region.Ranges.Index())
        {
            if (range is not null && axis >= dimension)
                return $"has a range along {"xyz"[axis]}, which this {dimension}D domain lacks";
            if (range is Interval side && !(side.Length > 0))
                return $"paints nothing: {"xyz"[axis]} = {side} is "
                    + $"{(side.Length < 0 ? "inverted; the lower end comes first" : "empty")}";
        }

        return region.Name is not null && string.IsNullOrWhiteSpace(region.Name) ? "has an empty name" : null;
    }

    private static string? MaterialFault(Region region, int dimension) => region switch
    {
        { Void: true } when region.Coefficients.Any() || region.HasSource => "is a void, so it takes no material and no source",
        { Source: not null, Power: not null } => "gives both a source and a power",
        { Power: double power } when !double.IsFinite(power) => "has a power that is not a finite number",
        { Diffusion: not null, DiffusionTensor: not null } => "gives both Diffusion and DiffusionTensor",
        { Diffusion: Field a } when FieldAlgebra.ConstantOf(a) is <= 0 and double value =>
            $"has the diffusion {Words.Number(value)}, which must be positive; for a hole, make it a void",
        { DiffusionTensor.Dimension: int rows } when rows != dimension => $"needs a tensor of {dimension} rows, not {rows}",
        { Convection.Count: > 0 and int count } when count != dimension =>
            $"needs {dimension} entries of convection, not {count}",
        _ when region.Coefficients.Append(region.Source).Any(field =>
            field is Formula formula && formula.Dimension > dimension) =>
            $"has a formula with a coordinate that this {dimension}D domain lacks",
        _ => null,
    };
}
