namespace Frames.Problems;

/// <summary>A table whose keys have been checked against those that it may hold.</summary>
internal sealed class CheckedTable
{
    private readonly Dictionary<string, Entry> entries = [];

    /// <param name="source">The file.</param>
    /// <param name="table">The table to check.</param>
    /// <param name="keys">The keys that it may hold.</param>
    /// <param name="explain">The message for a key that is known, but not allowed here; else null.</param>
    public CheckedTable(TomlText source, TableItem table, string[] keys, Func<string, string?> explain)
    {
        foreach (Entry entry in table.Entries.Values)
        {
            string key = Canonical(entry.Key);
            if (!keys.Contains(key))
            {
                string hint = Spelling.Suggest(key, keys) ?? $"the keys here are {string.Join(", ", keys)}";
                throw source.Fault(entry.Offset, explain(key) ?? $"unknown key {Spelling.Quote(entry.Key)}; {hint}");
            }

            if (!entries.TryAdd(key, entry))
                throw source.Fault(entry.Offset, $"'{key}' is given twice");
        }
    }

    public Entry? this[string key] => entries.GetValueOrDefault(key);

    /// <summary>A key in lower case, with '_' between its words.</summary>
    public static string Canonical(string key) => key.Trim().ToLowerInvariant().Replace('-', '_').Replace(' ', '_');
}
