using System.Text.RegularExpressions;

namespace Frames.Problems;

/// <summary>The text of a TOML file, cleaned of what editors and pasting leave in it, and the places within it.</summary>
internal sealed partial class TomlText
{
    private const char ByteOrderMark = '\uFEFF', DosEndOfFile = '\u001A';

    private readonly string name;

    public TomlText(string name, string text)
    {
        this.name = name;
        text = text.TrimStart(ByteOrderMark).TrimEnd(DosEndOfFile).Replace("\r\r\n", "\n", StringComparison.Ordinal);

        // Tomlyn's lexer needs a line end after the last token, to report some faults in it.
        Text = TextOrTypeset().Replace(text.ReplaceLineEndings("\n") + "\n", match => match.Value switch
        {
            ['“' or '„', _, ..] => $"\"{match.Value[1..^1]}\"",
            ['‘', _, ..] => $"'{match.Value[1..^1]}'",
            [char typeset] => Spelling.Plain(typeset).ToString(),
            _ => match.Value,
        });
    }

    public string Text { get; }

    /// <summary>file:line:column, counted from 1.</summary>
    public string Place(int offset)
    {
        ReadOnlySpan<char> before = Text.AsSpan(0, Math.Clamp(offset, 0, Text.Length));
        return $"{name}:{Line(offset)}:{before.Length - before.LastIndexOf('\n')}";
    }

    /// <summary>Counted from 1.</summary>
    public int Line(int offset) => Text.AsSpan(0, Math.Clamp(offset, 0, Text.Length)).Count('\n') + 1;

    public ProblemException Fault(int offset, string cause) => new($"{Place(offset)}: {cause}");

    /// <summary>The string at an offset, with each character traced back through quotes and escapes.</summary>
    public Excerpt StringAt(int start, string value) => new(value, index =>
    {
        char quote = Text[start];
        bool multiline = Text.AsSpan(start).StartsWith(new string(quote, 3));
        int offset = start + (!multiline ? 1 : Text[start + 3] == '\n' ? 4 : 3);
        while (offset < Text.Length)
        {
            Match escape = quote == '"' ? Escape().Match(Text, offset) : Match.Empty;
            if (!escape.Groups["continuation"].Success && index-- == 0)
                break;
            offset += Math.Max(escape.Length, 1);
        }

        return Place(offset);
    });

    /// <summary>The part of the line near an offset, without its comment.</summary>
    public string Around(int offset)
    {
        const int Reach = 100;
        offset = Math.Clamp(offset, 0, Text.Length);
        int start = Math.Max(Text.AsSpan(0, offset).LastIndexOf('\n') + 1, offset - Reach);
        return Text[start..Math.Min(offset + Reach, Text.Length)].Split('\n', '#')[0];
    }

    // Strings and comments are matched whole, so that they stay as they are; what is left is typeset quotes and characters.
    [GeneratedRegex(
        """"
        """(?>\\.|[^\\])*?(?:"{3,5}|\z) | '''.*?(?:'{3,5}|\z) | "(?>\\.|[^"\\\n])*"? | '[^'\n]*'? | \#[^\n]*
        | [“„][^“”„"\n]*[”“"] | ‘[^‘’'\n]*[’'] | [^\x00-\x7F]
        """",
        RegexOptions.IgnorePatternWhitespace | RegexOptions.Singleline)]
    private static partial Regex TextOrTypeset();

    [GeneratedRegex(@"\G\\(?:(?<continuation>\s+)|x..|u.{4}|U.{8}|.)")]
    private static partial Regex Escape();
}
