using System.Numerics.Tensors;

namespace Frames;

/// <summary>A place, as fractions of a piece's sides, and the value there.</summary>
internal readonly record struct Peak(PerAxis<double> At, double Value);

/// <summary>A constant plus a polynomial in Bernstein form, on a box within a piece.</summary>
/// <param name="sides">The box, in fractions of the piece's sides.</param>
/// <param name="counts">The degree plus one along each axis.</param>
/// <param name="offset">The constant.</param>
/// <param name="coefficients">The coefficients, x fastest.</param>
internal sealed class BernsteinCell(PerAxis<Interval> sides, PerAxis<int> counts, double offset, double[] coefficients)
{
    /// <summary>No value exceeds the greatest coefficient.</summary>
    public double Ceiling { get; } = offset + TensorPrimitives.Max<double>(coefficients);

    /// <summary>The corners, where the coefficients are values, x slowest.</summary>
    public IEnumerable<Peak> Corners => Enumerable.Range(0, 8).Select(Corner);

    /// <summary>The peak at a point of the unit cube, given the polynomial's value there.</summary>
    public Peak PeakAt(PerAxis<double> point, double value)
    {
        for (int axis = 0; axis < 3; axis++)
            point[axis] = point[axis] == 1 ? sides[axis].Upper : sides[axis].Lower + point[axis] * sides[axis].Length;
        return new Peak(point, offset + value);
    }

    public bool IsFlat(int axis) => counts[axis] == 1;

    /// <summary>The range of the first differences along an axis, and the size of the largest second difference.</summary>
    public (Interval Slopes, double Bend) Differences(int axis)
    {
        int stride = Stride(axis), length = stride * counts[axis];
        double least = 0, greatest = 0, bend = 0;
        for (int block = 0; block < coefficients.Length; block += length)
        {
            ReadOnlySpan<double> c = coefficients.AsSpan(block, length);
            for (int i = stride; i < length; i++)
            {
                double slope = c[i] - c[i - stride];
                least = double.MinNative(least, slope);
                greatest = double.MaxNative(greatest, slope);
                if (i + stride < length)
                    bend = double.MaxNative(bend, Math.Abs(c[i + stride] - c[i] - slope));
            }
        }

        return ((least, greatest), bend);
    }

    /// <summary>The trace on a side.</summary>
    public BernsteinCell On(Side side)
    {
        int axis = side.Axis, stride = Stride(axis), length = stride * counts[axis];
        var trace = new double[coefficients.Length / counts[axis]];
        for (int block = 0; block < trace.Length / stride; block++)
            coefficients.AsSpan(block * length + (side.Upper ? length - stride : 0), stride).CopyTo(trace.AsSpan(block * stride));
        double end = side.Upper ? sides[axis].Upper : sides[axis].Lower;
        return Part(axis, (end, end), 1, trace);
    }

    /// <summary>The two halves along an axis, by de Casteljau's algorithm.</summary>
    public (BernsteinCell Lower, BernsteinCell Upper) Halves(int axis)
    {
        int stride = Stride(axis), length = stride * counts[axis];
        double[] lower = [.. coefficients], upper = [.. coefficients];
        for (int block = 0; block < upper.Length; block += length)
        {
            for (int done = stride; done < length; done += stride)
            {
                for (int i = block; i < block + length - done; i++)
                    upper[i] = (upper[i] + upper[i + stride]) / 2;
                upper.AsSpan(block, stride).CopyTo(lower.AsSpan(block + done));
            }
        }

        Interval side = sides[axis];
        double middle = (side.Lower + side.Upper) / 2;
        return (Part(axis, (side.Lower, middle), counts[axis], lower), Part(axis, (middle, side.Upper), counts[axis], upper));
    }

    /// <summary>The polynomial's derivatives of orders i, j, k ≤ 2 at a point of the unit cube, at i + 3j + 9k.</summary>
    public double[] Derivatives(PerAxis<double> point)
    {
        double[] values = coefficients;
        for (int axis = 0, stride = 1; axis < 3; axis++, stride *= 3)
        {
            int count = counts[axis];
            var next = new double[values.Length / count * 3];
            for (int line = 0; line < values.Length / count; line++)
            {
                (int block, int i) = Math.DivRem(line, stride);
                ReadOnlySpan<double> from = values.AsSpan(block * stride * count + i);
                DeCasteljau(from, count, stride, point[axis], next.AsSpan(block * stride * 3 + i));
            }

            values = next;
        }

        return values;
    }

    /// <summary>Writes the value and two derivatives of one line of coefficients. Both spans have the same stride.</summary>
    private static void DeCasteljau(ReadOnlySpan<double> line, int count, int stride, double t, Span<double> results)
    {
        Span<double> c = stackalloc double[8];
        for (int i = 0; i < count; i++)
            c[i] = line[i * stride];
        int degree = count - 1;
        for (int left = degree; left > 0; left--)
        {
            if (left == 2)
                results[2 * stride] = degree * (degree - 1) * (c[2] - 2 * c[1] + c[0]);
            if (left == 1)
                results[stride] = degree * (c[1] - c[0]);
            for (int i = 0; i < left; i++)
                c[i] += t * (c[i + 1] - c[i]);
        }

        results[0] = c[0];
    }

    private int Stride(int axis) => axis switch { 0 => 1, 1 => counts[0], _ => counts[0] * counts[1] };

    private Peak Corner(int number)
    {
        PerAxis<double> point = default;
        int index = 0;
        for (int axis = 0; axis < 3; axis++)
        {
            int end = number >> (2 - axis) & 1;
            point[axis] = end;
            index += end * (counts[axis] - 1) * Stride(axis);
        }

        return PeakAt(point, coefficients[index]);
    }

    private BernsteinCell Part(int axis, Interval side, int count, double[] own)
    {
        (PerAxis<Interval> newSides, PerAxis<int> newCounts) = (sides, counts);
        (newSides[axis], newCounts[axis]) = (side, count);
        return new BernsteinCell(newSides, newCounts, offset, own);
    }
}
