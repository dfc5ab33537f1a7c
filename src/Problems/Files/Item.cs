namespace Frames.Problems;

/// <summary>A value in a TOML file, with the offset at which it starts.</summary>
internal abstract record Item(int Offset)
{
    /// <summary>What kind of value this is, for a message.</summary>
    public string Kind => this switch
    {
        NumberItem => "a number",
        TextItem => "text",
        TruthItem => "true or false",
        ListItem => "a list",
        TableItem => "a table",
        _ => ((OtherItem)this).Description,
    };
}

internal sealed record NumberItem(int Offset, double Value) : Item(Offset);

internal sealed record TextItem(int Offset, Excerpt Value) : Item(Offset);

internal sealed record ListItem(int Offset, List<Item> Items) : Item(Offset);

internal sealed record TruthItem(int Offset, bool Value) : Item(Offset);

/// <summary>A date, which no key takes.</summary>
internal sealed record OtherItem(int Offset, string Description) : Item(Offset);

internal sealed record TableItem(int Offset) : Item(Offset)
{
    public OrderedDictionary<string, Entry> Entries { get; } = [];
}

/// <summary>A key as it is written, the offset at which it starts, and its value.</summary>
internal sealed record Entry(string Key, int Offset, Item Value);
