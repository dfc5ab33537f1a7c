namespace Frames.Wavelets;

/// <summary>
/// The filters with indices <paramref name="First"/>, <paramref name="First"/> + 1, … that one end changes.
/// All indices count from that end, so a block serves either end.
/// </summary>
internal sealed record EndBlock(int First, Filter[] Filters)
{
    /// <summary>The first index of the interior.</summary>
    public int End => First + Filters.Length;
}

/// <summary>The columns of a banded matrix of any size: two end blocks, and shifts of one filter between them.</summary>
/// <param name="left">The block of the first columns.</param>
/// <param name="interior">The interior filter, placed for column 0.</param>
/// <param name="right">The block of the last columns.</param>
/// <param name="stride">The rows that the interior filter moves by from one column to the next.</param>
internal sealed class FilterFamily(EndBlock left, Filter interior, EndBlock right, int stride = 2)
{
    private readonly double[][] mirroredTaps = [.. right.Filters.Select(filter => Enumerable.Reverse(filter.Taps).ToArray())];

    /// <summary>One column of the matrix of this size; null before the left block and after the right one.</summary>
    public Filter? Column(long index, long rows, long columns)
    {
        long fromRight = columns - 1 - index;
        if (index < left.First || fromRight < right.First)
            return null;
        if (index < left.End)
            return left.Filters[index - left.First];
        if (fromRight < right.End)
            return new Filter(rows - right.Filters[fromRight - right.First].End, mirroredTaps[fromRight - right.First]);
        return interior with { First = interior.First + stride * index };
    }
}
