namespace Frames.Recovery;

/// <summary>How a subspace correction method splits the unknowns, and in which order it treats the parts.</summary>
public sealed record Splitting
{
    /// <summary>The number of blocks of consecutive unknowns, or of bands of rows. They are as equal as they can be.</summary>
    public int Subspaces { get; init; } = 2;

    /// <summary>The thresholded steps on each subspace in one sweep.</summary>
    public int InnerSteps { get; init; } = 5;

    /// <summary>Whether the subspaces work at once, on threads, and are then averaged. Otherwise they take turns.</summary>
    public bool Parallel { get; init; }

    /// <summary>The first index of each part of so many, and then their end. No part is empty.</summary>
    /// <exception cref="ProblemException">A count is not positive.</exception>
    internal int[] Borders(int count)
    {
        if (Subspaces < 1 || InnerSteps < 1)
            throw new ProblemException($"a splitting needs a subspace and an inner step, and has {Subspaces} and {InnerSteps}");
        int parts = Math.Min(Subspaces, count);
        return [.. Enumerable.Range(0, parts + 1).Select(i => (int)(((long)count * i + parts - 1) / parts))];
    }
}
