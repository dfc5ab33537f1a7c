using System.Globalization;

namespace Frames.Problems;

/// <summary>Reads items as the types that keys need. Each method takes the words that name the item in a message.</summary>
internal sealed class ValueReader(TomlText source)
{
    /// <summary>The definitions that formulas and numbers may use.</summary>
    public Scope Scope { get; set; } = new([]);

    public string Text(Item item, string what) =>
        item is TextItem text ? text.Value.Text : throw Mismatch(item, what, "text in quotes");

    /// <summary>True or false, which may be in quotes as numbers may.</summary>
    public bool Truth(Item item, string what) => item switch
    {
        TruthItem truth => truth.Value,
        TextItem text when bool.TryParse(text.Value.Text, out bool value) => value,
        _ => throw Mismatch(item, what, "true or false"),
    };

    /// <summary>The position of a word among those that it may be, in any letter case.</summary>
    public int Choice(Item item, string what, string noun, params string[] known)
    {
        string word = Text(item, what);
        int found = Array.FindIndex(known, choice => CheckedTable.Canonical(choice) == CheckedTable.Canonical(word));
        string choices = known.Length == 1 ? $"choose {known[0]}" : $"choose {string.Join(", ", known[..^1])} or {known[^1]}";
        return found >= 0
            ? found
            : throw source.Fault(item.Offset,
                $"unknown {noun} {Spelling.Quote(word)}; {Spelling.Suggest(word, known) ?? choices}");
    }

    public List<Item> List(Item item, string what, string example) =>
        item is ListItem list ? list.Items : throw Mismatch(item, what, $"a list such as {example}");

    public TableItem Table(Item item, string what, string example) =>
        item as TableItem ?? throw Mismatch(item, what, $"a table such as {example}");

    public Excerpt FormulaText(Item item, string what) => item switch
    {
        TextItem text => text.Value,
        NumberItem => new Excerpt(Number(item, what).ToString(CultureInfo.InvariantCulture), _ => source.Place(item.Offset)),
        _ => throw Mismatch(item, what, "a number or a formula in quotes"),
    };

    public Formula Formula(Item item, string what, int dimension)
    {
        Formula formula = Scope.Compile(FormulaText(item, what), dimension);
        if (formula.ConstantValue is double value)
            Finite(value, item, what);
        return formula;
    }

    public Formula? Field(CheckedTable section, string key, int dimension) =>
        section[key] is Entry entry ? Formula(entry.Value, $"'{key}'", dimension) : null;

    public Formula[] Vector(Item item, string what, int dimension)
    {
        string example = $"[{string.Join(", ", Enumerable.Repeat(1, dimension))}]";
        List<Item> entries = dimension == 1 && item is not ListItem ? [item] : List(item, what, example);
        return entries.Count == dimension
            ? [.. entries.Select(entry => Formula(entry, $"each entry of {what}", dimension))]
            : throw source.Fault(item.Offset, $"{what} needs one entry for each axis, as in {example}, but has {entries.Count}");
    }

    /// <summary>A list of the diagonal's entries, or a list of rows.</summary>
    public Tensor Tensor(ListItem list, string what, int dimension)
    {
        if (!list.Items.Exists(entry => entry is ListItem))
            return Frames.Tensor.Diagonal([.. Vector(list, what, dimension)]);
        int rows = list.Items.Count;
        if (rows != dimension)
            throw source.Fault(list.Offset, $"{what} needs {dimension} rows, one for each axis, but has {rows}");
        Field[] ReadRow(Item row, int i) => [.. Vector(row, $"row {i + 1} of {what}", dimension)];
        return Frames.Tensor.FromRows([.. list.Items.Select(ReadRow)]);
    }

    /// <summary>A finite number, which may be a formula without coordinates, such as "pi/2".</summary>
    public double Number(Item item, string what) => item switch
    {
        NumberItem number => Finite(number.Value, item, what),
        TextItem => Formula(item, what, dimension: 0).ConstantValue!.Value,
        _ => throw Mismatch(item, what, "a number"),
    };

    public double Positive(Item item, string what) => Number(item, what) is > 0 and double value
        ? value
        : throw source.Fault(item.Offset, $"{what} must be greater than 0");

    /// <summary>A list of exactly <paramref name="count"/> numbers.</summary>
    public double[] Numbers(Item item, string what, int count, string example)
    {
        List<Item> items = List(item, what, example);
        if (items.Count == count)
            return [.. items.Select(number => Number(number, $"each entry of {what}"))];

        bool decimalComma = items.Count > count
            && items.Exists(number => Spelling.IsDecimalComma(source.Text, number.Offset - 1));
        string needs = count == 1 ? "1 number" : $"{count} numbers";
        string hint = decimalComma ? $"; {Spelling.DecimalCommaHint}" : "";
        throw source.Fault(item.Offset, $"{what} needs {needs}, as in {example}, but has {items.Count}{hint}");
    }

    private double Finite(double value, Item item, string what) => double.IsFinite(value)
        ? value
        : throw source.Fault(item.Offset, $"{what} is not a finite number: it is {(double.IsNaN(value) ? "NaN" : "infinite")}");

    private ProblemException Mismatch(Item item, string what, string expected) =>
        source.Fault(item.Offset, $"{what} must be {expected}, not {item.Kind}");
}
