namespace Frames.Problems;

/// <summary>Reads the [[table]] sections.</summary>
/// <param name="source">The problem file.</param>
/// <param name="folder">Where the tables' files are found from.</param>
/// <param name="explain">The message for a key that belongs elsewhere.</param>
internal sealed class TableReader(TomlText source, string folder, Func<string, string?> explain)
{
    private static readonly string[] Keys = ["name", "file", "x", "y", "z", "interpolate"];

    /// <summary>The files that have been read.</summary>
    public List<string> Paths { get; } = [];

    public TableDefinition Read(Item item, int number)
    {
        if (number > Limits.Tables)
            throw source.Fault(item.Offset, $"this is past the limit of {Limits.Tables} tables");
        var read = new ValueReader(source);
        TableItem table = read.Table(item, $"table {number}", "{ name = \"k\", file = \"k.csv\", x = [0, 1] }");
        var section = new CheckedTable(source, table, Keys, explain);
        Item nameItem = section["name"]?.Value ?? throw source.Fault(item.Offset, $"table {number} has no 'name'");
        string name = read.Text(nameItem, $"the name of table {number}").Trim();
        return new TableDefinition(
            new Excerpt(name, _ => source.Place(nameItem.Offset)),
            scope => Load(item, section, $"table '{name}'", new ValueReader(source) { Scope = scope }));
    }

    private GridField Load(Item item, CheckedTable section, string what, ValueReader read)
    {
        Interval? Range(string axis)
        {
            if (section[axis]?.Value is not Item side)
                return null;
            double[] ends = read.Numbers(side, $"'{axis}' of {what}", 2, "[lower, upper]");
            return ends[0] < ends[1]
                ? (ends[0], ends[1])
                : throw source.Fault(side.Offset, $"'{axis}' of {what} must rise: the lower end comes first");
        }

        Item file = section["file"]?.Value ?? throw source.Fault(item.Offset, $"{what} has no 'file'");
        string path = Path.Combine(folder, read.Text(file, $"the file of {what}"));
        Paths.Add(path);
        (Interval? x, Interval? y, Interval? z) = (Range("x"), Range("y"), Range("z"));
        if ((x ?? y ?? z) is null)
            throw source.Fault(item.Offset, $"{what} has no range: give the 'x', 'y' or 'z' that it covers, as in x = [0, 1]");
        bool isLinear = section["interpolate"] is Entry kind
            && read.Choice(kind.Value, $"'interpolate' of {what}", "interpolation", "constant", "linear") == 1;
        try
        {
            return GridField.Load(path, x, y, z, isLinear).Called($"{source.Place(section["name"]!.Value.Offset)}: {what}");
        }
        catch (ProblemException fault) when (!HeapLimit.Caused(fault))
        {
            throw source.Fault(file.Offset, $"{what}: {fault.Message}");
        }
    }
}
