namespace Frames;

/// <summary>Integrals over a side of a tile. A function on the side is held in a tile whose index across it is 0.</summary>
internal sealed unsafe class FaceIntegrals(Frame frame)
{
    private readonly TileKernels kernels = TileKernels.Create(frame.Dimension);

    /// <summary>The Gram matrix of what projection on the modes leaves of the Legendre polynomials.</summary>
    private readonly double[] remainders = Remainders(frame);

    public static double Area(Tile tile, Side side) => tile.Volume / tile.Width(side.Axis);

    /// <summary>Data in the modes of the side, and the mean square of what those cannot represent.</summary>
    public (double[] Modes, double Remainder) Project(LocalDatum data, Side side)
    {
        double[] modes = [.. data.Values];
        double rest = 0;
        for (int axis = 0; axis < frame.Dimension; axis++)
        {
            if (axis == side.Axis)
                continue;
            for (int entry = 0, stride = 1 << (3 * axis); entry < modes.Length; entry++)
            {
                for (int k = 0, slot = Block.Slot(entry, axis); k < 8 && modes[entry] != 0; k++)
                    rest += modes[entry] * remainders[8 * slot + k] * modes[entry + (k - slot) * stride];
            }

            fixed (double* source = (double[])[.. modes], target = modes)
                kernels.Along(axis, new Band(frame.Grams.Projection).Rows(frame.Matrices.Pointer), source, target, add: false);
        }

        return (modes, Math.Max(rest, 0));
    }

    /// <summary>The link between a tile's modes and a derivative across a side, on that side, in the tile's units.</summary>
    public Band Across(Side side, int derivative) => new(frame.Grams.EndValues(side.Upper, derivative));

    /// <summary>Writes the trace of a function.</summary>
    public void TraceOf(Side side, Band across, double* u, double* trace) =>
        kernels.Along(side.Axis, across.Transpose(frame.Matrices.Pointer), u, trace, add: false);

    /// <summary>Adds the means over the side of a function there times the traces of all modes.</summary>
    public void Test(Side side, Band across, double* function, double* moments) =>
        kernels.Along(side.Axis, across.Rows(frame.Matrices.Pointer), function, moments, add: true);

    private static double[] Remainders(Frame frame)
    {
        double[] projection = frame.Matrices[frame.Grams.Projection].ToArray();
        var gram = new double[64];
        Span<double> polynomials = stackalloc double[8], modes = stackalloc double[8];
        foreach ((double x, double weight) in frame.Reference.Quadrature)
        {
            Legendre.Evaluate(x, polynomials);
            frame.Reference.Evaluate(x, 0, modes);
            for (int k = 0; k < 8; k++)
                polynomials[k] -= VectorMath.Dot(projection.AsSpan(8 * k, 8), modes);
            for (int i = 0; i < 64; i++)
                gram[i] += weight * polynomials[i / 8] * polynomials[i % 8];
        }

        return gram;
    }
}
