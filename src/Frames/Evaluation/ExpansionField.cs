namespace Frames;

/// <summary>A solution as the data of another problem.</summary>
internal sealed class ExpansionField(Expansion function) : Field
{
    internal override void Evaluate(ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> values)
    {
        Span<double> point = stackalloc double[3];
        for (int i = 0; i < values.Length; i++)
        {
            (point[0], point[1], point[2]) = (x[i], y[i], z[i]);
            values[i] = function.ValueAt(point[..function.Tiling.Dimension]);
        }
    }
}
