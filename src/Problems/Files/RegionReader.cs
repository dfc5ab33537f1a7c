namespace Frames.Problems;

/// <summary>The [[region]] sections of a problem file.</summary>
internal sealed class RegionReader
{
    public static readonly string[] Keys =
        ["name", "x", "y", "z", "void", "diffusion", "convection", "reaction", "source", "power"];

    private readonly TomlText source;
    private readonly ValueReader read;
    private readonly Item[] items;
    private readonly CheckedTable[] sections;

    /// <summary>The regions without their materials, which cannot be read until the dimension is known.</summary>
    private readonly Region[] shapes;

    /// <param name="source">The file.</param>
    /// <param name="read">What reads its values.</param>
    /// <param name="items">The sections.</param>
    /// <param name="explain">The message for a key that belongs elsewhere.</param>
    public RegionReader(TomlText source, ValueReader read, Item[] items, Func<string, string?> explain)
    {
        this.source = source;
        this.read = read;
        this.items = items;
        sections = [.. items.Select((item, i) =>
            new CheckedTable(source, read.Table(item, $"region {i + 1}", "{ x = [0, 1], diffusion = 2 }"), Keys, explain))];
        shapes = [.. sections.Select(ReadShape)];
    }

    public int Count => items.Length;

    /// <inheritdoc cref="RegionCheck.Union"/>
    public Domain Union() => RegionCheck.Union(shapes, Fault);

    public Region[] Read(int dimension) => [.. sections.Zip(shapes, (section, shape) => shape with
    {
        Diffusion = section["diffusion"]?.Value is ListItem ? null : read.Field(section, "diffusion", dimension),
        DiffusionTensor = section["diffusion"]?.Value is ListItem a ? read.Tensor(a, "'diffusion'", dimension) : null,
        Convection = section["convection"] is Entry b ? read.Vector(b.Value, "'convection'", dimension) : [],
        Reaction = read.Field(section, "reaction", dimension),
        Source = read.Field(section, "source", dimension),
        Power = section["power"] is Entry power ? read.Number(power.Value, "'power'") : null,
    })];

    /// <inheritdoc cref="RegionFault"/>
    public ProblemException Fault(int index, string message) => source.Fault(items[index].Offset, message);

    private Region ReadShape(CheckedTable section, int index)
    {
        Interval? Range(string axis) =>
            section[axis] is Entry entry ? ReadRange(entry.Value, $"'{axis}' of region {index + 1}") : null;
        return new Region
        {
            Name = section["name"] is Entry name ? read.Text(name.Value, "'name'") : null,
            X = Range("x"),
            Y = Range("y"),
            Z = Range("z"),
            Void = section["void"] is Entry isVoid && read.Truth(isVoid.Value, "'void'"),
        };
    }

    /// <summary>Two numbers, which may be TOML's inf.</summary>
    private Interval ReadRange(Item item, string what)
    {
        double End(Item end) =>
            end is NumberItem number && double.IsInfinity(number.Value)
                ? number.Value
                : read.Number(end, $"each entry of {what}");
        double[] ends = item is ListItem { Items: [Item lower, Item upper] }
            ? [End(lower), End(upper)]
            : read.Numbers(item, what, 2, "[lower, upper]");
        return (ends[0], ends[1]);
    }
}
