using System.Runtime.CompilerServices;

namespace Frames;

/// <summary>The principal part with coefficient 1, between the modes of one tile.</summary>
internal sealed unsafe class TileStiffness : ILeafForm
{
    private readonly Frame frame;
    private readonly TileKernels kernels;
    private readonly TileBuffer[][] diagonals;
    private readonly EnergyTerm[] mixedTerms;
    private readonly int firstGram;

    public TileStiffness(Frame frame, TileKernels kernels)
    {
        (this.frame, this.kernels) = (frame, kernels);
        bool IsPure(EnergyTerm term) => term.Derivatives.Contains(frame.Form.Order);
        mixedTerms = Array.FindAll(frame.Form.Terms, term => !IsPure(term));
        firstGram = frame.Matrices.Add([.. frame.Reference.Gram.SelectMany(gram => gram)]);

        // The modes are orthonormal by construction; their computed norms would only add round-off.
        double[][] norms = [.. frame.Reference.Gram.Select((gram, derivative) =>
            Enumerable.Range(0, 8).Select(i => derivative == 0 ? 1 : gram[9 * i]).ToArray())];
        var byWidths = new Dictionary<(double, double, double), TileBuffer>();
        TileBuffer Diagonal(Root root, int depth)
        {
            double Width(int axis) =>
                axis < frame.Dimension ? Math.ScaleB(root.Box[axis].Length, Math.Min(depth, root.Delays[axis])) : 0;
            if (!byWidths.TryGetValue((Width(0), Width(1), Width(2)), out TileBuffer? diagonal))
            {
                byWidths.Add((Width(0), Width(1), Width(2)), diagonal = new TileBuffer(kernels.Size));
                frame.Form.Diagonal(diagonal.Span, (axis, derivative) => (norms[derivative], Width(axis)), IsPure);
            }

            return diagonal;
        }

        // Beyond a root's longest delay its tiles keep their shape, and the matrix only scales.
        diagonals = [.. Enumerable.Range(0, frame.Forest.RootCount).Select(id => frame.Forest[id].Root)
            .Select(root => Enumerable.Range(0, root.LongestDelay + 1).Select(depth => Diagonal(root, depth)).ToArray())];
    }

    public bool WorksInPlace => mixedTerms.Length == 0;

    public void Prepare(Mesh mesh)
    {
    }

    [SkipLocalsInit]
    public void Apply(Tile tile, double* u, double* moments)
    {
        double depthScale = Tile.PowerOfTwo(tile.Depth * (2 * frame.Form.Order - kernels.Dimension));
        kernels.Scale(depthScale, diagonals[tile.Root.Id][Math.Min(tile.Depth, tile.Root.LongestDelay)].Pointer, u, moments);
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
