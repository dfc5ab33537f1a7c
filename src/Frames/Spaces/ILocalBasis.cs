namespace Frames;

/// <summary>
/// Numbered functions of about unit energy that span a space's test functions, and of which few live on any one leaf. So a
/// form has a sparse matrix in them. Some may depend on the others.
/// </summary>
internal unsafe interface ILocalBasis
{
    int Count { get; }

    /// <summary>The numbers of those on the leaf at a position. One that wraps around a periodic axis may come twice.</summary>
    int[] On(int position);

    /// <summary>Writes their modes on that leaf, one tile after another. Threads may call it at once.</summary>
    void Modes(int position, double* modes);

    /// <summary>Writes a residual's value on each.</summary>
    void Analyse(TileVector residual, Span<double> values);

    /// <summary>Sets u to their sum with some weights.</summary>
    void Synthesise(ReadOnlySpan<double> weights, TileVector u);
}
