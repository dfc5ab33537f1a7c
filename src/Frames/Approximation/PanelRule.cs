using System.Runtime.Intrinsics;
using MathNet.Numerics.Integration;

namespace Frames.Approximation;

/// <summary>
/// The sample points of an interval: fourteen Gauss points, and a sentinel just inside each end. The sentinels have
/// no weight. They expose a jump that lies beyond the outermost Gauss point.
/// </summary>
internal static class PanelRule
{
    public const int Size = 16;

    /// <summary>The number of Gauss points, and of the Legendre coefficients they give.</summary>
    public const int Degrees = Size - 2;

    /// <summary>Heuristic: a spectrum whose tail is above this share of its head does not come from a smooth function.</summary>
    public const double RoughDecay = 0.1;

    private static readonly GaussLegendreRule Gauss = new(0, 1, Degrees);

    /// <summary>The points on [0, 1].</summary>
    public static double[] Nodes { get; } = [0, .. Gauss.Abscissas, 1];

    public static double[] Weights { get; } = [0, .. Gauss.Weights, 0];

    /// <summary>
    /// Takes samples (rows) to their spectrum (columns): the Legendre coefficients of the interpolant, then its misfit
    /// at each sentinel, scaled to the L2 norm that the misfit would have on the gap.
    /// </summary>
    public static double[] Analysis { get; } = BuildAnalysis();

    /// <summary>The number of points in a tensor grid, 16^dimension.</summary>
    public static int GridSize(int dimension) => 1 << (4 * dimension);

    /// <summary>Fills in the points of an interval.</summary>
    public static void Place(Interval side, Span<double> points)
    {
        for (int i = 0; i < Size; i += 8)
            (Vector512.Create(side.Lower) + side.Length * Vector512.Create(Nodes, i)).CopyTo(points[i..]);
        (points[0], points[Size - 1]) = side.Inside();
    }

    /// <summary>
    /// The sizes of the first two terms that the projection drops, and of the last terms that the samples give.
    /// </summary>
    public static (double Head, double Tail) Decay(ReadOnlySpan<double> squares) =>
        (Math.Sqrt(squares[8] + squares[9]), Math.Sqrt(squares[12] + squares[13] + squares[14] + squares[15]));

    /// <summary>
    /// The error of the rule in the low moments. It comes from degrees near 28, four steps of four degrees past the tail.
    /// A spectrum that decays is extrapolated by two such steps only, for safety.
    /// </summary>
    public static double QuadratureError(double head, double tail)
    {
        // Heuristic: the safety factor, and the ratio of head to tail from which a spectrum counts as decaying.
        const double Safety = 2, LeastDecay = 4;

        // Derived: makes the two cases agree where they meet.
        const double Scale = Safety * LeastDecay * LeastDecay;

        if (LeastDecay * tail >= head)
            return Safety * tail;
        double decay = tail / head;
        return Scale * tail * decay * decay;
    }

    /// <summary>The error of the rule for the mean of these samples.</summary>
    public static double QuadratureError(ReadOnlySpan<double> samples)
    {
        Span<double> spectrum = stackalloc double[Size];
        SumFactorisation.Contract(samples, Size, Analysis, spectrum);
        for (int k = Legendre.Count; k < Size; k++)
            spectrum[k] *= spectrum[k];
        (double head, double tail) = Decay(spectrum);
        return QuadratureError(head, tail);
    }

    private static double[] BuildAnalysis()
    {
        double[] matrix = new double[Size * Size];
        double rootOfGap = Math.Sqrt(Nodes[1]);
        for (int i = 1; i <= Degrees; i++)
        {
            Span<double> row = matrix.AsSpan(i * Size, Size);
            Legendre.Evaluate(Nodes[i], row[..Degrees]);
            for (int k = 0; k < Degrees; k++)
            {
                row[k] *= Weights[i];
                double atUpperEnd = rootOfGap * row[k] * Math.Sqrt(2 * k + 1);
                row[Degrees] -= k % 2 == 0 ? atUpperEnd : -atUpperEnd;
                row[Degrees + 1] -= atUpperEnd;
            }
        }

        // A misfit is the sentinel's own sample minus the interpolant, where L_k(1) = √(2k + 1) = (−1)^k L_k(0).
        matrix[Degrees] = rootOfGap;
        matrix[^1] = rootOfGap;
        return matrix;
    }
}
