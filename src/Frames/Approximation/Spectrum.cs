using System.Numerics.Tensors;
using System.Runtime.Intrinsics;

namespace Frames.Approximation;

/// <summary>
/// The Legendre spectrum of the samples on one cell: the projection, and how the rest is spread over the axes.
/// All sizes are root mean squares over the cell. One instance is reused for cell after cell.
/// </summary>
internal sealed class Spectrum(int dimension)
{
    private const int Size = PanelRule.Size;

    /// <summary>Derived: keeps the unit and its reciprocal well within the exponents of doubles, ±1022.</summary>
    private const int LeastExponent = -1000;

    /// <summary>Heuristic: the noise that the values and the transform cause, in units of round-off.</summary>
    private const double ValueNoise = 48;

    /// <summary>Heuristic: the derivative of the polynomial of degree k is about this times k times its size.</summary>
    private const double SlopePerDegree = 4;

    /// <summary>Heuristic: a coefficient below this share of the noise is set to zero.</summary>
    private const double NegligibleShare = 0.125;

    private readonly SumFactorisation transform = new(dimension);
    private readonly double[][] analysis = [PanelRule.Analysis, PanelRule.Analysis, PanelRule.Analysis];
    private readonly double[] terms = new double[PanelRule.GridSize(dimension)];
    private readonly double[] squaresByDegree = new double[3 * Size];
    private readonly double[] squaresByAxes = new double[8];

    /// <summary>The terms are stored in this unit, a power of two, so that their squares stay in range.</summary>
    private double unit;

    /// <summary>The size of the terms that round-off in the values and in the sample points can account for.</summary>
    public double Noise { get; private set; }

    /// <summary>The size of all that the projection drops.</summary>
    public double Residual => unit * Math.Sqrt(TensorPrimitives.Sum<double>(squaresByAxes));

    /// <summary>Analyses samples, which it overwrites, and returns the coefficients of the projection.</summary>
    public double[] Analyse(Span<double> samples, double peak, ReadOnlySpan<Interval> sides)
    {
        int exponent = Math.Max(Math.ILogB(peak), LeastExponent);
        unit = Math.ScaleB(1, exponent);
        TensorPrimitives.Multiply(samples, Math.ScaleB(1, -exponent), samples);
        transform.Apply(samples, Size, analysis).CopyTo(terms);
        SumSquares();

        // The projection is the corner of the spectrum with degrees below 8.
        double[] coefficients = new double[Legendre.TensorCount(dimension)];
        for (int row = 0; row < coefficients.Length / 8; row++)
            terms.AsSpan(Size * (row & 7) + Size * Size * (row >> 3), 8).CopyTo(coefficients.AsSpan(8 * row));
        Noise = unit * EstimateNoise(coefficients, sides);

        double negligible = Noise / unit * NegligibleShare;
        for (int i = 0; i < coefficients.Length; i++)
            coefficients[i] = Math.Abs(coefficients[i]) > negligible ? unit * coefficients[i] : 0;
        return coefficients;
    }

    /// <summary>The size of the terms whose degree is too high along exactly this set of axes.</summary>
    public double Beyond(int axes) => unit * Math.Sqrt(squaresByAxes[axes]);

    /// <summary>The size of the terms whose degree is too high along this axis, whatever it is along the others.</summary>
    public double Roughness(int axis) =>
        unit * Math.Sqrt(Vector512.Sum(Vector512.Create<double>(squaresByDegree, axis * Size + 8)));

    /// <inheritdoc cref="PanelRule.Decay"/>
    public (double Head, double Tail) Decay(int axis)
    {
        (double head, double tail) = PanelRule.Decay(squaresByDegree.AsSpan(axis * Size, Size));
        return (unit * head, unit * tail);
    }

    /// <summary>Forgets the sentinels, whose values next to a singularity say nothing about the gap they stand for.</summary>
    public void DropSentinels()
    {
        for (int i = 0; i < terms.Length; i++)
        {
            if (Math.Max(i % Size, Math.Max(i / Size % Size, i / Size / Size)) >= PanelRule.Degrees)
                terms[i] = 0;
        }

        SumSquares();
    }

    private double EstimateNoise(ReadOnlySpan<double> coefficients, ReadOnlySpan<Interval> sides)
    {
        // Rounding moves a sample point, and so its value by the slope times that distance.
        Vector512<double> total = default, alongY = default, alongZ = default;
        Vector512<double> degree = Vector512<double>.Indices;
        for (int row = 0; row < coefficients.Length / 8; row++)
        {
            Vector512<double> c = Vector512.Create(coefficients[(8 * row)..]);
            Vector512<double> squares = c * c;
            total += squares;
            alongY += squares * ((row & 7) * (row & 7));
            alongZ += squares * ((row >> 3) * (row >> 3));
        }

        ReadOnlySpan<double> slopes = [Vector512.Sum(total * degree * degree), Vector512.Sum(alongY), Vector512.Sum(alongZ)];
        double noise = ValueNoise * Boxes.Epsilon * Math.Sqrt(Vector512.Sum(total));
        for (int axis = 0; axis < dimension; axis++)
            noise += SlopePerDegree * Math.Sqrt(slopes[axis]) * sides[axis].Resolution() / sides[axis].Length;
        return noise;
    }

    private void SumSquares()
    {
        Array.Clear(squaresByDegree);
        Array.Clear(squaresByAxes);
        Vector512<double> alongX = default;
        for (int row = 0; row < terms.Length / Size; row++)
        {
            Vector512<double> low = Vector512.Create<double>(terms, row * Size);
            Vector512<double> high = Vector512.Create<double>(terms, row * Size + 8);
            double lowSum = Vector512.Sum(low * low), highSum = Vector512.Sum(high * high);
            int j = row % Size, k = row / Size;

            // The set of the axes y and z along which this row's degree is too high. Its upper half adds x.
            int axes = 2 * (j / 8) + 4 * (k / 8);
            alongX += high * high;
            squaresByDegree[Size + j] += lowSum + highSum;
            squaresByDegree[2 * Size + k] += lowSum + highSum;
            squaresByAxes[axes] += lowSum;
            squaresByAxes[axes + 1] += highSum;
        }

        alongX.CopyTo(squaresByDegree, 8);
        squaresByAxes[0] = 0;
    }
}
