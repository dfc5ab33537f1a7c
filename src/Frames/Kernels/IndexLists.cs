namespace Frames;

/// <summary>A list of numbers for each of some keys, all in one array.</summary>
internal sealed class IndexLists
{
    /// <summary>
    /// Lists each place in <paramref name="keys"/> under the key there, in rising order. Negative keys are left out.
    /// </summary>
    public IndexLists(int count, ReadOnlySpan<int> keys)
    {
        Starts = new int[count + 2];
        foreach (int key in keys)
        {
            if (key >= 0)
                Starts[key + 2]++;
        }

        // Shifted by one, the starts serve as cursors and end up in their places.
        for (int key = 0; key < count; key++)
            Starts[key + 2] += Starts[key + 1];
        Items = new int[Starts[count + 1]];
        for (int i = 0; i < keys.Length; i++)
        {
            if (keys[i] >= 0)
                Items[Starts[keys[i] + 1]++] = i;
        }
    }

    /// <summary>As the other constructor, but lists the value at each place.</summary>
    public IndexLists(int count, ReadOnlySpan<int> keys, ReadOnlySpan<int> values)
        : this(count, keys)
    {
        foreach (ref int item in Items.AsSpan())
            item = values[item];
    }

    /// <summary>Where each key's list starts among the items.</summary>
    public int[] Starts { get; }

    public int[] Items { get; }

    public ReadOnlySpan<int> this[int key] => Items.AsSpan(Starts[key], Starts[key + 1] - Starts[key]);
}
