using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics;

namespace Frames;

/// <summary>Turns the modes on an expansion's pieces into bounds and Bernstein coefficients. For one thread.</summary>
internal sealed class BernsteinForms
{
    /// <summary>On so many parts of a cell, the Bernstein coefficients of a mode are close to its values.</summary>
    private const int PartsOfCell = 8;

    private static readonly Vector512<double>[] MissingAxis = [Vector512.CreateScalar(1.0)];

    private readonly Expansion function;
    private readonly ReferenceTile reference;
    private readonly Side? side;
    private readonly int degree;

    /// <summary>Entry [j][k] is the Bernstein coefficient j of tᵏ/k! on [−1, 1].</summary>
    private readonly double[][] powers;

    /// <summary>The coefficients of the modes along a whole side of a leaf.</summary>
    private readonly Vector512<double>[] wholeSide;

    /// <summary>A bound on the size of each mode of a tile, but 0 for the constant.</summary>
    private readonly double[] amplitudes;

    /// <param name="function">The function.</param>
    /// <param name="side">If not null, only the trace on this side of each piece counts.</param>
    public BernsteinForms(Expansion function, Side? side)
    {
        this.function = function;
        this.side = side;
        reference = function.Tiling.Reference;
        degree = reference.Order - 1;
        powers = [.. Enumerable.Range(0, degree + 1).Select(BlossomsOfPowers)];
        wholeSide = Coefficients((0, 1), EqualParts(reference.Cells));

        Vector512<double> sizes =
            Coefficients((0, 1), EqualParts(PartsOfCell * reference.Cells)).Select(Vector512.Abs).Aggregate(Vector512.Max);
        amplitudes = new double[function.Tiling.TileSize];
        for (int mode = 1; mode < amplitudes.Length; mode++)
            amplitudes[mode] = sizes[mode % 8] * sizes[mode / 8 % 8] * sizes[mode / 64];
    }

    /// <summary>Bounds by the triangle inequality, which cost one pass over the modes.</summary>
    public Interval RoughBounds(Piece piece)
    {
        double mean = 0;
        Vector512<double> spread = default;
        foreach (int leaf in piece.Leaves)
        {
            ReadOnlySpan<double> modes = function.Modes(leaf);
            mean += modes[0];
            for (int row = 0; row < modes.Length; row += 8)
                spread += Vector512.Abs(Vector512.Create(modes.Slice(row, 8))) * Vector512.Create(amplitudes, row);
        }

        return (mean - Vector512.Sum(spread), mean + Vector512.Sum(spread));
    }

    public BernsteinForm Of(Piece piece)
    {
        double[][] knots = [[0], [0], [0]];
        for (int axis = 0; axis < piece.Dimension; axis++)
            knots[axis] = side is Side flat && flat.Axis == axis ? [flat.Upper ? 1 : 0] : piece.Knots(axis);
        var coefficients = new double[knots.Aggregate(1, (count, along) => count * ((along.Length - 1) * degree + 1))];
        double offset = 0;
        foreach (int leaf in piece.Leaves)
        {
            Vector512<double>[] Along(int axis) => axis >= piece.Dimension ? MissingAxis
                : piece.Local(leaf, axis) is var local && local == (0, 1) && knots[axis].Length == reference.Cells + 1 ? wholeSide
                : Coefficients(local, knots[axis]);
            offset += function.Modes(leaf)[0];
            AddVariation(function.Modes(leaf), Along(0), Along(1), Along(2), coefficients);
        }

        return new BernsteinForm(piece, knots, degree, offset, coefficients);
    }

    private static double[] EqualParts(int count) => [.. Enumerable.Range(0, count + 1).Select(k => (double)k / count)];

    /// <summary>Adds the coefficients of all modes but the constant, whose round-off would drown a small variation.</summary>
    private static void AddVariation(
        ReadOnlySpan<double> modes, Vector512<double>[] alongX, Vector512<double>[] alongY, Vector512<double>[] alongZ,
        Span<double> sums)
    {
        Span<Vector512<double>> plane = stackalloc Vector512<double>[8];
        int next = 0;
        foreach (Vector512<double> z in alongZ)
        {
            plane.Clear();
            plane[0] = Vector512.Create(modes[..8]).WithElement(0, 0);
            for (int row = 1; row < modes.Length / 8; row++)
                plane[row % 8] += z[row / 8] * Vector512.Create(modes.Slice(8 * row, 8));
            foreach (Vector512<double> y in alongY)
            {
                Vector512<double> line = Expansion.Combine(MemoryMarshal.Cast<Vector512<double>, double>(plane), y);
                foreach (Vector512<double> x in alongX)
                    sums[next++] += Vector512.Dot(line, x);
            }
        }
    }

    /// <summary>
    /// The blossoms of tᵏ/k! where j arguments are 1 and the rest −1. That of tᵏ is the elementary symmetric polynomial eₖ
    /// over its number of terms.
    /// </summary>
    private double[] BlossomsOfPowers(int j)
    {
        var symmetric = new double[degree + 1];
        symmetric[0] = 1;
        for (int argument = 0; argument < degree; argument++)
        {
            for (int k = degree; k > 0; k--)
                symmetric[k] += (argument < j ? 1 : -1) * symmetric[k - 1];
        }

        double factorial = SpecialFunctions.Factorial(degree);
        return [.. symmetric.Select((sum, k) => sum * SpecialFunctions.Factorial(degree - k) / factorial)];
    }

    /// <summary>The modes' coefficients between knots, which are fractions of a range. Neighbours share an end.</summary>
    private Vector512<double>[] Coefficients(Interval range, double[] knots)
    {
        var rows = new Vector512<double>[(knots.Length - 1) * degree + 1];
        rows[0] = reference.At(range.Lower + knots[0] * range.Length, 0);
        for (int cell = 0; cell + 1 < knots.Length; cell++)
        {
            double radius = (knots[cell + 1] - knots[cell]) * range.Length / 2;
            double centre = range.Lower + knots[cell] * range.Length + radius;
            double scale = 1;
            for (int k = 0; k <= degree; k++, scale *= radius)
            {
                Vector512<double> derivative = scale * reference.At(centre, k);
                for (int j = 1; j <= degree; j++)
                    rows[cell * degree + j] += powers[j][k] * derivative;
            }
        }

        return rows;
    }
}
