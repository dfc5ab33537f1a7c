using MathNet.Numerics.Integration;
using MathNet.Numerics.LinearAlgebra;

namespace Frames.Wavelets;

/// <summary>The B-splines on [0, 1] with equal cells and end knots as multiple as the order. They sum to one.</summary>
internal readonly record struct SchoenbergSplines(int Order, long Cells)
{
    public long Count => Cells + Order - 1;

    /// <summary>A derivative of a combination: the limit from the right, but at 1 from the left.</summary>
    public double Value(Filter spline, double x, int derivative)
    {
        // Mirroring turns the limit from the left at 1 into the one from the right at 0.
        bool mirror = x == 1;
        double position = mirror ? 0 : x * Cells, sum = 0;
        for (long i = spline.First; i < spline.End; i++)
            sum += spline.Taps[i - spline.First] * Value(mirror ? Count - 1 - i : i, position, derivative);
        return sum * Math.Pow(mirror ? -Cells : Cells, derivative);
    }

    /// <summary>The integrals of the products of this derivative of two B-splines.</summary>
    public Matrix<double> Gram(int derivative)
    {
        var rule = new GaussLegendreRule(0, 1, Math.Max(2, Order - derivative));
        double scale = Math.Pow(Cells, 2 * derivative - 1);
        Matrix<double> gram = Matrix<double>.Build.Sparse((int)Count, (int)Count);
        var values = new double[Order];
        for (int cell = 0; cell < Cells; cell++)
        {
            for (int node = 0; node < rule.Order; node++)
            {
                for (int r = 0; r < Order; r++)
                    values[r] = Value(cell + r, cell + rule.GetAbscissa(node), derivative);
                for (int r = 0; r < Order; r++)
                {
                    for (int c = 0; c < Order; c++)
                        gram[cell + r, cell + c] += scale * rule.GetWeight(node) * (values[r] * values[c]);
                }
            }
        }

        return gram;
    }

    /// <summary>The knots from the first of B-spline <paramref name="index"/> on, in cells.</summary>
    public void FillKnots(long index, Span<double> knots)
    {
        for (int r = 0; r < knots.Length; r++)
            knots[r] = Math.Clamp(index + r - Order + 1, 0, Cells);
    }

    private double Value(long index, double position, int derivative)
    {
        Span<double> knots = stackalloc double[Order + 1];
        FillKnots(index, knots);
        return BSpline.Value(knots, position, derivative);
    }
}
