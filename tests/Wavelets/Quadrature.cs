using Frames.Wavelets;
using MathNet.Numerics.Integration;
using MathNet.Numerics.LinearAlgebra;

namespace Frames.Tests.Wavelets;

/// <summary>
/// A composite Gauss rule on [0, 1]. It samples functions into columns, times the roots of the weights,
/// so that AᵀB holds their integrals.
/// </summary>
internal sealed class Quadrature(int cells, int nodes = 8)
{
    private readonly GaussLegendreRule rule = new(0, 1, nodes);

    public Matrix<double> Sample(int count, Func<int, double, double> function) =>
        Matrix<double>.Build.Dense(cells * nodes, count, (row, i) =>
            Math.Sqrt(rule.GetWeight(row % nodes) / cells) * function(i, (row / nodes + rule.GetAbscissa(row % nodes)) / cells));

    public Matrix<double> Generators(IntervalBasis basis, int level, int derivative = 0) =>
        Sample(basis.GeneratorCount(level), (i, x) => basis.EvaluateGenerator(level, i, x, derivative));

    public Matrix<double> Wavelets(IntervalBasis basis, int level, int derivative = 0) =>
        Sample(level, (k, x) => basis.EvaluateWavelet(level, k, x, derivative));

    /// <summary>The Chebyshev polynomials of degree below <paramref name="count"/>; powers of x are too alike.</summary>
    public Matrix<double> Polynomials(int count) => Sample(count, (degree, x) => Math.Cos(degree * Math.Acos(2 * x - 1)));
}
