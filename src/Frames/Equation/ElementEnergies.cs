namespace Frames;

/// <summary>
/// The energies of a block's functions where they differ from block to block: under coefficients, or where the boundary
/// cuts the functions off. They only scale the elements, so a coefficient's value at the centre of each cell will do.
/// </summary>
internal sealed unsafe class ElementEnergies(Frame frame, Pde pde)
{
    private readonly TileKernels kernels = TileKernels.Create(frame.Dimension);
    private readonly Dictionary<(int Expansion, int Derivative, int End), int> squares = [];

    public TileBuffer Of(PerAxis<AxisBlock> axes, IEnumerable<(Tile Tile, PerAxis<int> Place)> tiles)
    {
        var energies = new TileBuffer(kernels.Size);
        energies.Span.Clear();
        foreach ((Tile tile, PerAxis<int> place) in tiles)
        {
            void Add(double[] values, double factor, int[] derivatives, Side? side = null)
            {
                PerAxis<Band> bands = default;
                for (int axis = 0; axis < frame.Dimension; axis++)
                {
                    int end = side?.Axis != axis ? -1 : side.Value.Upper ? 1 : 0;
                    bands[axis] = new Band(Squares(axes[axis].Expansion!.FirstMatrix + place[axis], derivatives[axis], end));
                    factor *= end >= 0 ? 1 : Math.Pow(tile.Width(axis), 1 - 2 * derivatives[axis]);
                }

                fixed (double* source = Array.ConvertAll(values, value => factor * Math.Max(value, 0)))
                    kernels.Gather([new Link(0, bands[0], bands[1], bands[2])], frame.Matrices.Pointer, source, energies.Pointer);
            }

            double[] diffusion = frame.Data.AtCells(pde.Diffusion.Field, tile);
            foreach (EnergyTerm term in frame.Form.Terms)
                Add(diffusion, term.Weight, term.Derivatives);
            if (pde.Reaction is Datum c)
                Add(frame.Data.AtCells(c.Field, tile), 1, [0, 0, 0]);
            foreach (Face face in tile.Faces.Where(face => face.Robin is not null))
                Add(frame.Data.AtCells(face.Robin!.Field, tile), 1, [0, 0, 0], face.Side);
        }

        return energies;
    }

    /// <summary>For each cell (row) and slot, the integral of a derivative's square; or in row 0, the square at an end.</summary>
    private int Squares(int expansion, int derivative, int end)
    {
        if (squares.TryGetValue((expansion, derivative, end), out int known))
            return known;
        Span<double> matrix = stackalloc double[64];
        int first = end >= 0 ? frame.Grams.AtEnd(end == 1, 0) : frame.Grams.Weighted(byCell: true, derivative, derivative);
        for (int cell = 0; cell < (end >= 0 ? 1 : frame.Reference.Cells); cell++)
        {
            ReadOnlySpan<double> gram = frame.Matrices[first + cell], rows = frame.Matrices[expansion];
            for (int i = 0; i < 64; i++)
                matrix[8 * cell + i / 8] += rows[i] * VectorMath.Dot(gram.Slice(i % 8 * 8, 8), rows.Slice(i / 8 * 8, 8));
        }

        return squares[(expansion, derivative, end)] = frame.Matrices.Add(matrix);
    }
}
