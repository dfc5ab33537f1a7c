namespace Frames;

/// <summary>The diagonal of the norm's matrix, block by block, as the weights 1/√energy that scale the elements.</summary>
internal sealed unsafe class ElementEnergies(Tiling tiling, FormCache norm)
{
    private readonly Dictionary<long, int> squares = [];

    /// <summary>The weights of the functions on some tiles, from the same terms that the product uses there.</summary>
    public TileBuffer Of(Support support)
    {
        var energies = new TileBuffer(tiling.TileSize);
        energies.Span.Clear();
        double* values = stackalloc double[tiling.TileSize];
        foreach ((Tile tile, PerAxis<int> place) in support.Tiles)
        {
            foreach (ref readonly LocalTerm term in norm.On(tile).Terms)
            {
                PerAxis<Band> bands = default;
                for (int axis = 0; axis < tiling.Dimension; axis++)
                {
                    int functions = support.Axes[axis].Expansion!.FirstMatrix + place[axis];
                    bands[axis] = new Band(Squares(functions, term.Matrices[axis], term.Counts[axis]), 0, term.Counts[axis]);
                }

                TileEntry.Unpack(term.Values, term.Counts, new Span<double>(values, tiling.TileSize), term.Factor);
                var link = new Link(0, bands[0], bands[1], bands[2]);
                tiling.Kernels.Gather([link], tiling.Matrices.Pointer, values, energies.Pointer);
            }
        }

        return ToWeights(energies);
    }

    /// <summary>Turns energies into weights, in place.</summary>
    public static TileBuffer ToWeights(TileBuffer energies)
    {
        foreach (ref double weight in energies.Span)
            weight = weight > 0 ? 1 / Math.Sqrt(weight) : 0;
        return energies;
    }

    /// <summary>
    /// The matrix with φᵀ Gₖ φ in row k, for eight functions φ (columns) and some consecutive Gram matrices Gₖ.
    /// </summary>
    private int Squares(int functions, int firstGram, int count)
    {
        // An odd factor keeps keys distinct, and spreads their hashes.
        long key = ((long)functions << 32 | (uint)(firstGram << 3 | count - 1)) * 0x2545F4914F6CDD1D;
        if (squares.TryGetValue(key, out int known))
            return known;
        Span<double> matrix = stackalloc double[64];
        ReadOnlySpan<double> rows = tiling.Matrices[functions];
        for (int k = 0; k < count; k++)
        {
            ReadOnlySpan<double> gram = tiling.Matrices[firstGram + k];
            for (int i = 0; i < 64; i++)
                matrix[8 * k + i / 8] += rows[i] * VectorMath.Dot(gram.Slice(i % 8 * 8, 8), rows.Slice(i / 8 * 8, 8));
        }

        return squares[key] = tiling.Matrices.Add(matrix);
    }
}
