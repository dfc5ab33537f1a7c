using System.Text.RegularExpressions;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Frames.Problems;

/// <summary>Turns Tomlyn's syntax tree into items, so that inline tables, headers and dotted keys all read alike.</summary>
internal sealed partial class TomlTree(TomlText source)
{
    public TableItem Read()
    {
        DocumentSyntax document = Parse();
        TableItem root = Fill(new TableItem(0), document.KeyValues);

        // The lists that [[key]] headers have begun. Later headers continue them, in any letter case.
        var lists = new Dictionary<(TableItem Parent, string Key), List<Item>>();
        foreach (TableSyntaxBase section in document.Tables)
        {
            (TableItem parent, string key, int offset) = Walk(root, section.Name!);
            TableItem table = Fill(new TableItem(offset), section.Items);
            if (section is not TableArraySyntax)
                Add(parent, new Entry(key, offset, table));
            else if (lists.TryGetValue((parent, CheckedTable.Canonical(key)), out List<Item>? earlier))
                earlier.Add(table);
            else
                Add(parent, new Entry(key, offset, new ListItem(offset, lists[(parent, CheckedTable.Canonical(key))] = [table])));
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
            (TableItem parent, string key, int offset) = Walk(table, pair.Key!);
            ValueSyntax value = pair.Value ?? throw source.Fault(offset, $"{Spelling.Quote(key)} has no value");
            Add(parent, new Entry(key, offset, Convert(value)));
        }

        return table;
    }

    /// <summary>Follows a dotted key to the table that holds its last part.</summary>
    private (TableItem Parent, string Key, int Offset) Walk(TableItem table, KeySyntax path)
    {
        string key = Name(path.Key);
        int offset = path.Span.Offset;
        foreach (DottedKeyItemSyntax part in path.DotKeys)
        {
            if (table.Entries.GetValueOrDefault(key)?.Value is not TableItem inner)
            {
                inner = new TableItem(offset);
                Add(table, new Entry(key, offset, inner));
            }

            table = inner;
            key = Name(part.Key);
            offset = part.Key!.Span.Offset;
        }

        return (table, key, offset);
    }

    private void Add(TableItem table, Entry entry)
    {
        if (!table.Entries.TryAdd(entry.Key, entry))
            throw source.Fault(entry.Offset, $"{Spelling.Quote(entry.Key)} is given twice");
    }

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
