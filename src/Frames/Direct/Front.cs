namespace Frames;

/// <summary>A node of an <see cref="AssemblyTree"/>: a leaf's matrix, or the sum of what its children leave.</summary>
/// <param name="unknowns">Those of its rows and columns.</param>
/// <param name="pivots">How many of them, from the first, it eliminates.</param>
/// <param name="children">The fronts that it sums.</param>
internal sealed class Front(int[] unknowns, int pivots, Front[] children)
{
    public int[] Unknowns => unknowns;

    public int Size => unknowns.Length;

    public int Pivots => pivots;

    public Front[] Children => children;

    /// <summary>The unknowns that it leaves to its parent.</summary>
    public ReadOnlySpan<int> Remaining => unknowns.AsSpan(pivots);

    /// <summary>Their places among the parent's.</summary>
    public int[] Places { get; set; } = [];

    /// <summary>Without children, the position of its leaf in the mesh; and else its place in the order of elimination.</summary>
    public int Number { get; init; }

    /// <summary>The leaves below it.</summary>
    public int Leaves { get; } = Math.Max(1, children.Sum(child => child.Leaves));

    /// <summary>The entries of its rows of U and its columns of L.</summary>
    public long Entries => pivots * (2L * Size - pivots);

    /// <summary>The multiplications and additions of its elimination.</summary>
    public double Operations => 2.0 / 3 * (Math.Pow(Size, 3) - Math.Pow(Size - pivots, 3));
}
