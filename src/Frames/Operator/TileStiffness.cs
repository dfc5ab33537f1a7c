using System.Runtime.CompilerServices;

namespace Frames;

/// <summary>The energy between the modes of one tile.</summary>
internal sealed unsafe class TileStiffness
{
    private readonly Frame frame;
    private readonly TileKernels kernels;
    private readonly TileBuffer[] diagonals;
    private readonly EnergyTerm[] mixedTerms;
    private readonly int firstGram;

    public TileStiffness(Frame frame, TileKernels kernels)
    {
        (this.frame, this.kernels) = (frame, kernels);
        bool IsPure(EnergyTerm term) => term.Derivatives.Contains(frame.Form.Order);
        mixedTerms = Array.FindAll(frame.Form.Terms, term => !IsPure(term));
        firstGram = frame.Matrices.Add([.. frame.Reference.Gram.SelectMany(gram => gram)]);

        // The modes are orthonormal by construction; their computed norms would only add round-off.
        double[][] norms = [.. frame.Reference.Gram.Select((gram, derivative) => Enumerable.Range(0, 8).Select(i => derivative == 0 ? 1 : gram[9 * i]).ToArray())];
        var byWidths = new Dictionary<(double, double, double), TileBuffer>();
        diagonals = new TileBuffer[frame.Forest.RootCount];
        for (int root = 0; root < diagonals.Length; root++)
        {
            Tile tile = frame.Forest[root];
            (double, double, double) widths = (tile.Width(0), tile.Width(1 % frame.Dimension), tile.Width(2 % frame.Dimension));
            if (!byWidths.TryGetValue(widths, out TileBuffer? diagonal))
            {
                byWidths.Add(widths, diagonal = new TileBuffer(kernels.Size));
                frame.Form.Diagonal(diagonal.Span, (axis, derivative) => (norms[derivative], tile.Width(axis)), IsPure);
            }

            diagonals[root] = diagonal;
        }
    }

    /// <summary>Whether the matrix is diagonal, and so may be applied in place.</summary>
    public bool IsDiagonal => mixedTerms.Length == 0;

    /// <summary>Writes a(u, mode) for every mode of a tile, given u's coefficients there.</summary>
    [SkipLocalsInit]
    public void Apply(Tile tile, double* u, double* moments)
    {
        double depthScale = Math.ScaleB(1, tile.Depth * (2 * frame.Form.Order - kernels.Dimension));
        kernels.Scale(depthScale, diagonals[tile.Root.Id].Pointer, u, moments);
        foreach (EnergyTerm term in mixedTerms)
            AddMixed(term, tile, u, moments);
    }

    /// <summary>A term with one derivative along each of two axes.</summary>
    [SkipLocalsInit]
    private void AddMixed(EnergyTerm term, Tile tile, double* u, double* moments)
    {
        double* scratch = stackalloc double[512 + 8];
        double* half = TileBuffer.Align(scratch), gram = new Band(firstGram + 1).Rows(frame.Matrices.Pointer);
        int a = Array.IndexOf(term.Derivatives, 1), b = Array.LastIndexOf(term.Derivatives, 1);
        double area = tile.Width(a) * tile.Width(b);
        kernels.Along(a, gram, u, half, add: false);
        var values = new Span<double>(half, kernels.Size);
        System.Numerics.Tensors.TensorPrimitives.Multiply(values, term.Weight * tile.Volume / area / area, values);
        kernels.Along(b, gram, half, moments, add: true);
    }
}
