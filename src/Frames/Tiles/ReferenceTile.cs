using System.Runtime.Intrinsics;
using Frames.Wavelets;
using MathNet.Numerics.Integration;
using MathNet.Numerics.LinearAlgebra;

namespace Frames;

/// <summary>Writes a derivative of up to eight functions at a point.</summary>
internal delegate void EightFunctions(double x, int derivative, Span<double> values);

/// <summary>
/// The splines on a few equal cells of [0, 1]: every tile is a product of scaled copies of this space.
/// Its basis, the modes, is orthonormal and diagonalises the Gram matrix of the highest derivative in the energy.
/// So the Laplacian on a tile is a diagonal matrix, and polynomials of zero energy cause no round-off.
/// </summary>
internal sealed class ReferenceTile
{
    // Taylor coefficients about each cell's centre, indexed by cell, power and mode.
    private readonly double[] taylor;
    private readonly double[] nodes, weights;

    public ReferenceTile(int order, int cells, int energyOrder)
    {
        Order = order;
        Cells = cells;
        var rule = new GaussLegendreRule(0, 1, Math.Max(Legendre.Count, order + 3));
        nodes = rule.Abscissas;
        weights = rule.Weights;

        taylor = TaylorCoefficientsOfBSplines();
        Matrix<double> modes = Eigenvectors(energyOrder);
        for (int row = 0; row < taylor.Length; row += 8)
        {
            double[] splines = taylor[row..(row + Modes)];
            for (int mode = 0; mode < Modes; mode++)
            {
                taylor[row + mode] = mode < energyOrder
                    ? PolynomialMode(mode, row / 8)
                    : Enumerable.Range(0, Modes).Sum(i => splines[i] * modes[i, mode]);
            }
        }

        Gram = [.. Enumerable.Range(0, energyOrder + 1).Select(derivative => GramMatrix(derivative))];
        Halves = [.. Half(0, energyOrder), .. Half(1, energyOrder)];
    }

    public int Order { get; }

    public int Cells { get; }

    /// <summary>The order t of the derivative whose Gram matrix is diagonal.</summary>
    public int EnergyOrder => Gram.Length - 1;

    /// <summary>The dimension of the space, at most eight. Further entries of a tile stay zero.</summary>
    public int Modes => Cells + Order - 1;

    /// <summary>The modes' 8 × 8 Gram matrices, by derivative.</summary>
    public double[][] Gram { get; }

    /// <summary>Two 8 × 8 matrices whose rows expand the modes in the modes of the left and the right half.</summary>
    public double[] Halves { get; }

    /// <summary>A rule on [0, 1] that is exact for two modes times a Legendre polynomial, and for two such polynomials.</summary>
    public IEnumerable<(double X, double Weight)> Quadrature => Enumerable.Range(0, Cells)
        .SelectMany(cell => nodes.Zip(weights, (node, weight) => ((cell + node) / Cells, weight / Cells)));

    /// <summary>A derivative of all modes at a point.</summary>
    public Vector512<double> At(double x, int derivative)
    {
        int cell = Math.Clamp((int)(x * Cells), 0, Cells - 1);
        double offset = x - (cell + 0.5) / Cells;
        Vector512<double> values = default;
        for (int power = Order - 1; power >= derivative; power--)
        {
            double factor = 1;
            for (int k = 0; k < derivative; k++)
                factor *= power - k;
            values = values * offset + factor * Vector512.Create(taylor, 8 * (cell * Order + power));
        }

        return values;
    }

    /// <inheritdoc cref="At"/>
    public void Evaluate(double x, int derivative, Span<double> values) => At(x, derivative).CopyTo(values);

    /// <summary>The integrals of all modes over a part of [0, 1].</summary>
    public Vector512<double> IntegralOver(Interval range)
    {
        Vector512<double> sum = default;
        for (int cell = 0; cell < Cells; cell++)
        {
            Interval part = range.Intersect(new Interval((double)cell / Cells, (cell + 1.0) / Cells));
            for (int q = 0; q < nodes.Length && part.Length > 0; q++)
                sum += part.Length * weights[q] * At(part.Lower + part.Length * nodes[q], 0);
        }

        return sum;
    }

    /// <summary>The integral over [0, 1] of the product of a derivative of two combinations of modes.</summary>
    public double Product(int derivative, ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; i < 64; i++)
            sum += a[i / 8] * Gram[derivative][i] * b[i % 8];
        return sum;
    }

    /// <summary>
    /// Writes the integrals over [0, 1] of a derivative of eight functions (rows) times one of the modes (columns).
    /// The functions are polynomials on <paramref name="pieces"/> equal parts of <paramref name="support"/>, and zero outside.
    /// </summary>
    public void Integrate(
        EightFunctions functions, Interval support, int pieces, (int Row, int Column) derivative, Span<double> matrix)
    {
        Span<double> rows = stackalloc double[8], columns = stackalloc double[8];
        matrix.Clear();
        double chainRule = Math.Pow(support.Length, -derivative.Row);
        for (int cell = 0; cell < Cells; cell++)
        {
            for (int piece = 0; piece < pieces; piece++)
            {
                double start = support.Lower + support.Length * piece / pieces;
                double end = support.Lower + support.Length * (piece + 1) / pieces;
                Interval part = new Interval((double)cell / Cells, (cell + 1.0) / Cells).Intersect(new Interval(start, end));
                for (int q = 0; q < nodes.Length && part.Length > 0; q++)
                {
                    double x = part.Lower + part.Length * nodes[q];
                    functions((x - support.Lower) / support.Length, derivative.Row, rows);
                    Evaluate(x, derivative.Column, columns);
                    for (int row = 0; row < 8; row++)
                    {
                        double factor = chainRule * part.Length * weights[q] * rows[row];
                        for (int column = 0; column < 8; column++)
                            matrix[8 * row + column] += factor * columns[column];
                    }
                }
            }
        }
    }

    private double[] TaylorCoefficientsOfBSplines()
    {
        double[] knots = [.. Enumerable.Range(1 - Order, Modes + Order).Select(i => (double)Math.Clamp(i, 0, Cells) / Cells)];
        var coefficients = new double[8 * Cells * Order];
        for (int cell = 0; cell < Cells; cell++)
        {
            for (int power = 0, factorial = 1; power < Order; power++, factorial *= power)
            {
                for (int i = cell; i < cell + Order; i++)
                {
                    coefficients[8 * (cell * Order + power) + i] =
                        BSpline.Value(knots.AsSpan(i, Order + 1), (cell + 0.5) / Cells, power) / factorial;
                }
            }
        }

        return coefficients;
    }

    /// <summary>Solves K v = λ M v; the columns come in rising order of λ.</summary>
    private Matrix<double> Eigenvectors(int derivative)
    {
        Matrix<double> Square(double[] gram) => Matrix<double>.Build.Dense(Modes, Modes, (i, j) => gram[8 * i + j]);
        Matrix<double> whiten = Square(GramMatrix(0)).Cholesky().Factor.Inverse();
        Matrix<double> whitened = whiten * Square(GramMatrix(derivative)) * whiten.Transpose();
        return whiten.Transpose() * whitened.Evd(Symmetricity.Symmetric).EigenVectors;
    }

    /// <summary>The modes of zero energy are set exactly: 1, and for the plate √12 (x − ½).</summary>
    private double PolynomialMode(int mode, int row) => (mode, row % Order) switch
    {
        (0, 0) => 1,
        (1, 0) => Math.Sqrt(12) * ((row / Order + 0.5) / Cells - 0.5),
        (1, 1) => Math.Sqrt(12),
        _ => 0,
    };

    private double[] GramMatrix(int derivative)
    {
        var gram = new double[64];
        Integrate(Evaluate, new Interval(0, 1), 1, (derivative, derivative), gram);
        return gram;
    }

    private double[] Half(int half, int energyOrder)
    {
        var matrix = new double[64];
        Integrate(Evaluate, new Interval(-half, 2 - half), Cells, (0, 0), matrix);
        matrix[0] = 1;
        for (int polynomial = 0; polynomial < energyOrder; polynomial++)
            matrix.AsSpan(9 * polynomial + 1, 7 - polynomial).Clear();
        return matrix;
    }
}
