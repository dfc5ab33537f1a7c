using System.Runtime.Intrinsics;
using Row = System.Runtime.Intrinsics.Vector512<double>;

namespace Frames.Approximation;

/// <summary>
/// Bounds in H⁻¹ what a cell's children add to its polynomial, by a flux whose divergence that is. Each halved axis in turn
/// carries the part that is orthogonal to the polynomials along it, so the flux vanishes at the cell's ends. It is far below
/// the L² norm times a wavelength if the detail crowds at a singularity.
/// </summary>
internal sealed class DetailFlux
{
    private const int Count = Legendre.Count, Both = 2 * Count;

    /// <summary>
    /// On a line of coefficients of both halves: what has no projection on the whole, and its flux's Gram matrix.
    /// </summary>
    private readonly double[] detail = new double[Both * Both], gram = new double[Both * Both];

    /// <param name="lower">Row i holds the coefficients of Lᵢ on the lower half.</param>
    /// <param name="upper">Likewise on the upper.</param>
    public DetailFlux(double[] lower, double[] upper)
    {
        double Restricted(int degree, int slot) => (slot < Count ? lower : upper)[degree * Count + slot % Count];
        var fluxes = new double[Both][];
        for (int i = 0; i < Both; i++)
        {
            for (int j = 0; j < Both; j++)
                detail[Both * i + j] = (i == j ? 1 : 0) - Enumerable.Range(0, Count).Sum(k =>
                    Restricted(k, i) * Restricted(k, j)) / 2;
            fluxes[i] = new double[2 * (Count + 1)];
            Integrate(detail.AsSpan(Both * i), stride: 1, from: 0, fluxes[i]);
            Integrate(detail.AsSpan(Both * i + Count), stride: 1, from: 1, fluxes[i].AsSpan(Count + 1));
        }

        for (int i = 0; i < gram.Length; i++)
            gram[i] = VectorMath.Dot(fluxes[i / Both], fluxes[i % Both]);
    }

    /// <summary>Adds to nine coefficients the antiderivative of eight, on [0, 1] and from its end 0 or 1.</summary>
    public static void Integrate(ReadOnlySpan<double> terms, int stride, int from, Span<double> integral)
    {
        integral[0] += (0.5 - from) * terms[0];
        integral[1] += 0.5 / Math.Sqrt(3) * terms[0];
        for (int k = 2; k <= Count; k++)
        {
            (double lower, double upper) = Legendre.Integrated(k);
            integral[k - 2] += lower * terms[(k - 1) * stride];
            integral[k] += upper * terms[(k - 1) * stride];
        }
    }

    /// <summary>
    /// The mean square over the parent of the flux along each axis. The shortest comes first, and carries most.
    /// </summary>
    /// <param name="differences">On each child, its polynomial less the parent's. They are used up.</param>
    /// <param name="child">The sides of a child.</param>
    /// <param name="parent">Those of the parent.</param>
    public Point MeanSquares(double[][] differences, Interval[] child, Interval[] parent)
    {
        Point squares = default;
        int[] halved = [.. Enumerable.Range(0, parent.Length).Where(axis => child[axis] != parent[axis])];
        foreach (int axis in halved.OrderBy(axis => child[axis].Length))
        {
            int bit = 1 << Array.IndexOf(halved, axis);
            for (int lower = 0; lower < differences.Length; lower++)
            {
                if ((lower & bit) == 0)
                    squares[axis] += Take(differences[lower], differences[lower | bit], axis);
            }

            squares[axis] *= child[axis].Length * child[axis].Length / differences.Length;
        }

        return squares;
    }

    /// <summary>Takes the detail along an axis out of two halves of unit length, and returns its flux's squared norm.</summary>
    private double Take(double[] lower, double[] upper, int axis)
    {
        int stride = TileEntry.Stride(axis);
        double sum = 0;
        Span<double> line = stackalloc double[Both];
        for (int number = 0; number < lower.Length / Count; number++)
        {
            int first = TileEntry.With(number, axis);
            for (int k = 0; k < Count; k++)
                (line[k], line[Count + k]) = (lower[first + k * stride], upper[first + k * stride]);
            (Row below, Row above) = (Vector512.Create<double>(line), Vector512.Create<double>(line[Count..]));
            (Row ofLower, Row ofUpper) = Multiply(gram, line);
            sum += Vector512.Sum(ofLower * below + ofUpper * above);

            (ofLower, ofUpper) = Multiply(detail, line);
            (below - ofLower).CopyTo(line);
            (above - ofUpper).CopyTo(line[Count..]);
            for (int k = 0; k < Count; k++)
                (lower[first + k * stride], upper[first + k * stride]) = (line[k], line[Count + k]);
        }

        return Math.Max(0, sum);
    }

    private static (Row Lower, Row Upper) Multiply(double[] symmetric, ReadOnlySpan<double> line)
    {
        Row lower = default, upper = default;
        for (int i = 0; i < Both; i++)
        {
            lower += line[i] * Vector512.Create(symmetric, Both * i);
            upper += line[i] * Vector512.Create(symmetric, Both * i + Count);
        }

        return (lower, upper);
    }
}
