namespace Frames;

/// <summary>
/// The functions of an <see cref="AxisBlock"/> in the modes of each tile that they reach. Blocks of one pattern share it,
/// whatever their level.
/// </summary>
internal sealed class AxisExpansion
{
    public AxisExpansion(AxisBlock block, ReferenceTile reference, MatrixPool pool)
    {
        double[] widths = block.RelativeWidths();
        var matrices = new double[64 * widths.Length];
        SquaredNorms = [.. reference.Gram.Select(_ => new double[8])];
        for (int tile = 0; tile < widths.Length; tile++)
        {
            Span<double> matrix = matrices.AsSpan(64 * tile, 64);
            reference.Integrate(block.OnTile(tile), new Interval(0, 1), 1, (0, 0), matrix);
            for (int derivative = 0; derivative < SquaredNorms.Length; derivative++)
            {
                double scale = Math.Pow(widths[tile], 1 - 2 * derivative);
                for (int slot = 0; slot < 8; slot++)
                {
                    ReadOnlySpan<double> function = matrix.Slice(8 * slot, 8);
                    SquaredNorms[derivative][slot] += scale * reference.Product(derivative, function, function);
                }
            }
        }

        FirstMatrix = pool.Add(matrices);
    }

    /// <summary>The pool's matrix for the first tile, with a row for each slot; those of the other tiles follow.</summary>
    public int FirstMatrix { get; }

    /// <summary>The squared L² norms by derivative and slot, if the first tile has width 1.</summary>
    public double[][] SquaredNorms { get; }
}
