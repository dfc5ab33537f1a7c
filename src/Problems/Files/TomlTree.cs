using System.Text.RegularExpressions;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Frames.Problems;

/// <summary>Turns Tomlyn's syntax tree into items, so that inline tables, headers and dotted keys all read alike.</summary>
internal sealed partial class TomlTree(TomlText source)
{
    /// <summary>The origin of each table and list that may still grow. One in braces or brackets has none.</summary>
    private readonly Dictionary<Item, Origin> origins = new(ReferenceEqualityComparer.Instance);

    /// <summary>The lists that [[key]] headers have begun. Later headers continue them, in any letter case.</summary>
    private readonly Dictionary<(TableItem Parent, string Key), Entry> lists = [];

    /// <summary>How a table came to be, which decides what may add to it.</summary>
    private enum Origin
    {
        /// <summary>Written as a value, and so complete.</summary>
        Value,

        /// <summary>Only named on the way to another, as a is by [a.b]. It may yet be defined, once.</summary>
        Implied,

        /// <summary>By its own header. Only the keys under that header, and further headers, add to it.</summary>
        Header,

        /// <summary>By a dotted key. More of those add to it, and so do the headers of tables within it.</summary>
        DottedKey,
    }

    public TableItem Read()
    {
        DocumentSyntax document = Parse();
        TableItem root = Fill(new TableItem(0), document.KeyValues);
        foreach (TableSyntaxBase section in document.Tables)
        {
            (TableItem parent, string key, int offset) = Walk(root, section.Name!, EnterByHeader);
            Fill(section is TableArraySyntax ? Append(parent, key, offset) : Define(parent, key, offset), section.Items);
        }

        return root;
    }

    private static string Name(BareKeyOrStringValueSyntax? key) =>
        (key as BareKeySyntax)?.Key?.Text ?? (key as StringValueSyntax)?.Value ?? "";

    private DocumentSyntax Parse()
    {
        DocumentSyntax document;
        try
        {
            // Repeated keys are found below, with a better message than the validator's.
            var options = new TomlSerializerOptions { MaxDepth = Limits.FileNesting };
            document = SyntaxParser.Parse(source.Text, options, sourceName: null, validate: false);
        }
        catch (TomlException fault)
        {
            throw TooDeep() ?? SyntaxFault(fault.Offset ?? 0, fault.Message);
        }

        IEnumerable<DiagnosticMessage> errors = document.Diagnostics.Where(found => found.Kind == DiagnosticMessageKind.Error);
        return errors.MinBy(Offset) is { } first ? throw SyntaxFault(Offset(first), first.Message) : document;

        int Offset(DiagnosticMessage message) => message.Span.Offset < 0 ? source.Text.Length : message.Span.Offset;
    }

    /// <summary>Finds the place where the nesting passes its limit, which Tomlyn does not tell.</summary>
    private ProblemException? TooDeep()
    {
        for (int offset = 0, depth = 0; offset < source.Text.Length; offset++)
        {
            depth += source.Text[offset] switch { '[' or '{' => 1, ']' or '}' => -1, _ => 0 };
            if (depth >= Limits.FileNesting)
                return source.Fault(offset, $"lists and tables are nested past the limit of {Limits.FileNesting} levels");
        }

        return null;
    }

    private ProblemException SyntaxFault(int offset, string message)
    {
        string line = source.Around(offset);
        string hint = DecimalComma().IsMatch(line) ? $"; {Spelling.DecimalCommaHint}"
            : BarePoint().IsMatch(line) ? "; a number needs a digit on each side of its point, as in 0.5"
            : Unquoted().IsMatch(line) ? "; put text and formulas in quotes"
            : line.Split('=')[0].Any(c => char.IsLetter(c) && !char.IsAscii(c))
                ? "; put a key with letters beyond a to z in quotes"
            : "";
        return source.Fault(offset, $"not valid TOML: {Spelling.OneLine(message.TrimEnd('.'), maxLength: 200)}{hint}");
    }

    private TableItem Fill(TableItem table, IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (KeyValueSyntax pair in pairs)
        {
            (TableItem parent, string key, int offset) = Walk(table, pair.Key!, EnterByDottedKey);
            ValueSyntax value = pair.Value ?? throw source.Fault(offset, $"{Spelling.Quote(key)} has no value");
            Add(parent, new Entry(key, offset, Convert(value)));
        }

        return table;
    }

    /// <summary>Follows a dotted key to the table that holds its last part.</summary>
    private static (TableItem Parent, string Key, int Offset) Walk(
        TableItem table, KeySyntax path, Func<TableItem, string, int, TableItem> enter)
    {
        string key = Name(path.Key);
        int offset = path.Span.Offset;
        foreach (DottedKeyItemSyntax part in path.DotKeys)
        {
            table = enter(table, key, offset);
            key = Name(part.Key);
            offset = part.Key!.Span.Offset;
        }

        return (table, key, offset);
    }

    /// <summary>The a of [a.b]. In a list of tables it is the latest.</summary>
    private TableItem EnterByHeader(TableItem parent, string key, int offset)
    {
        Entry entry = parent.Entries.GetValueOrDefault(key) ?? ListIn(parent, key) ?? Imply(parent, key, offset);
        if (OriginOf(entry) == Origin.Value)
            throw GivenTwice(entry, offset);
        return (TableItem)(entry.Value is ListItem list ? list.Items[^1] : entry.Value);
    }

    /// <summary>The a of a.b = 1.</summary>
    private TableItem EnterByDottedKey(TableItem parent, string key, int offset)
    {
        Entry entry = parent.Entries.GetValueOrDefault(key) ?? Imply(parent, key, offset);
        if (OriginOf(entry) is not (Origin.Implied or Origin.DottedKey))
            throw GivenTwice(entry, offset);
        origins[entry.Value] = Origin.DottedKey;
        return (TableItem)entry.Value;
    }

    /// <summary>The table of [key].</summary>
    private TableItem Define(TableItem parent, string key, int offset)
    {
        Entry entry = parent.Entries.GetValueOrDefault(key) ?? Imply(parent, key, offset);
        if (OriginOf(entry) != Origin.Implied)
            throw GivenTwice(entry, offset);
        origins[entry.Value] = Origin.Header;
        return (TableItem)entry.Value;
    }

    /// <summary>The table of [[key]].</summary>
    private TableItem Append(TableItem parent, string key, int offset)
    {
        if (ListIn(parent, key) is not Entry entry)
        {
            entry = new Entry(key, offset, new ListItem(offset, []));
            Add(parent, entry);
            lists[(parent, CheckedTable.Canonical(key))] = entry;
            origins[entry.Value] = Origin.Header;
        }

        var table = new TableItem(offset);
        ((ListItem)entry.Value).Items.Add(table);
        return table;
    }

    private Entry Imply(TableItem parent, string key, int offset)
    {
        var entry = new Entry(key, offset, new TableItem(offset));
        Add(parent, entry);
        origins[entry.Value] = Origin.Implied;
        return entry;
    }

    private Entry? ListIn(TableItem parent, string key) => lists.GetValueOrDefault((parent, CheckedTable.Canonical(key)));

    private Origin OriginOf(Entry entry) => origins.GetValueOrDefault(entry.Value, Origin.Value);

    private void Add(TableItem table, Entry entry)
    {
        if (!table.Entries.TryAdd(entry.Key, entry))
            throw GivenTwice(table.Entries[entry.Key], entry.Offset);
    }

    private ProblemException GivenTwice(Entry first, int offset) =>
        source.Fault(offset, $"{Spelling.Quote(first.Key)} is given twice, first on line {source.Line(first.Offset)}");

    private Item Convert(ValueSyntax value)
    {
        int offset = value.Span.Offset;
        return value switch
        {
            IntegerValueSyntax integer => new NumberItem(offset, integer.Value),
            FloatValueSyntax real => new NumberItem(offset, real.Value),
            StringValueSyntax text => new TextItem(offset, source.StringAt(offset, text.Value ?? "")),
            ArraySyntax list => new ListItem(offset, [.. list.Items.Select(item => Convert(item.Value!))]),
            InlineTableSyntax table => Fill(new TableItem(offset), table.Items.Select(item => item.KeyValue!)),
            BooleanValueSyntax truth => new TruthItem(offset, truth.Value),
            _ => new OtherItem(offset, "a date or time"),
        };
    }

    [GeneratedRegex(@"=\s*[-+]?\d+,\d|[\[,]\s*[-+]?\d+,0\d")]
    private static partial Regex DecimalComma();

    [GeneratedRegex(@"[=\[,]\s*[-+]?(\.\d|\d+\.(\D|$))")]
    private static partial Regex BarePoint();

    [GeneratedRegex(@"=[\s\[]*([-+.\d]+,[\s\[]*)*[-+]?(\d[\d.]*\s*[*/^(a-df-zπ]|[\p{L}(])")]
    private static partial Regex Unquoted();
}
