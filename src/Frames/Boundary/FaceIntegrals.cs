namespace Frames;

/// <summary>Integrals over a side of a tile. A function on the side is held in a tile whose slot across it is 0.</summary>
internal sealed unsafe class FaceIntegrals
{
    private readonly Tiling tiling;

    /// <summary>The matrix whose rows are the Legendre polynomials, projected on the modes.</summary>
    private readonly Band projection;

    /// <summary>The Gram matrix of what that projection leaves of them.</summary>
    private readonly double[] remainders;

    /// <summary>By end and derivative, the matrices whose first row is that derivative of the modes at that end.</summary>
    private readonly int firstEndValues;

    public FaceIntegrals(Tiling tiling)
    {
        this.tiling = tiling;
        ReferenceTile reference = tiling.Reference;
        var matrix = new double[64];
        reference.Integrate((x, _, values) => Legendre.Evaluate(x, values), new Interval(0, 1), 1, (0, 0), matrix);
        projection = new Band(tiling.Matrices.Add(matrix));
        remainders = Remainders(reference, matrix);

        var ends = new double[4 * 64];
        for (int i = 0; i < 4; i++)
            reference.Evaluate(i % 2, i / 2, ends.AsSpan(64 * i, 8));
        firstEndValues = tiling.Matrices.Add(ends);
    }

    /// <summary>Data in the modes of the side, and the mean square of what those cannot represent.</summary>
    public (double[] Modes, double Remainder) Project(LocalCoefficient data, Side side)
    {
        double[] modes = data.ToTile(tiling.TileSize);
        double rest = 0;
        for (int axis = 0; axis < tiling.Dimension; axis++)
        {
            if (axis == side.Axis)
                continue;
            for (int entry = 0; entry < modes.Length; entry++)
            {
                int slot = TileEntry.Slot(entry, axis);
                for (int k = 0; k < 8 && modes[entry] != 0; k++)
                    rest += modes[entry] * remainders[8 * slot + k] * modes[entry + (k - slot) * TileEntry.Stride(axis)];
            }

            fixed (double* source = (double[])[.. modes], target = modes)
                tiling.Kernels.Along(axis, projection.Rows(tiling.Matrices.Pointer), source, target, add: false);
        }

        return (modes, Math.Max(rest, 0));
    }

    /// <summary>Writes the trace of a function, or of its derivative across the side in the tile's units.</summary>
    public void TraceOf(Side side, int derivative, double* u, double* trace) =>
        tiling.Kernels.Along(side.Axis, EndValues(side, derivative).Transpose(tiling.Matrices.Pointer), u, trace, add: false);

    /// <summary>The mean over a side of some data times a function.</summary>
    public double MeanProduct(LocalCoefficient data, Side side, ReadOnlySpan<double> function)
    {
        var moments = new double[tiling.TileSize];
        fixed (double* modes = Project(data, side).Modes, target = moments)
            Test(side, 0, modes, target);
        return VectorMath.Dot(moments, function);
    }

    /// <summary>Adds the means over the side of a function there times those traces of all modes.</summary>
    public void Test(Side side, int derivative, double* function, double* moments) =>
        tiling.Kernels.Along(side.Axis, EndValues(side, derivative).Rows(tiling.Matrices.Pointer), function, moments, add: true);

    private static double[] Remainders(ReferenceTile reference, double[] projection)
    {
        var gram = new double[64];
        Span<double> polynomials = stackalloc double[8], modes = stackalloc double[8];
        foreach ((double x, double weight) in reference.Quadrature)
        {
            Legendre.Evaluate(x, polynomials);
            reference.Evaluate(x, 0, modes);
            for (int k = 0; k < 8; k++)
                polynomials[k] -= VectorMath.Dot(projection.AsSpan(8 * k, 8), modes);
            for (int i = 0; i < 64; i++)
                gram[i] += weight * polynomials[i / 8] * polynomials[i % 8];
        }

        return gram;
    }

    private Band EndValues(Side side, int derivative) => new(firstEndValues + 2 * derivative + (side.Upper ? 1 : 0));
}
