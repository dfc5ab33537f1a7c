namespace Frames;

internal static class CheckedSequence
{
    /// <summary>The same items, with a <see cref="Deadline.Check"/> before each: for a query that takes long over them.</summary>
    public static IEnumerable<T> Checked<T>(this IEnumerable<T> items)
    {
        foreach (T item in items)
        {
            Deadline.Check();
            yield return item;
        }
    }
}
