namespace Frames;

/// <summary>A local maximum of a polynomial in its box, by projected Newton steps with Levenberg's damping.</summary>
internal static class NewtonAscent
{
    private const int MostSteps = 50;

    /// <summary>The factor by which damping grows after a failed step, and falls after a good one.</summary>
    private const double DampingFactor = 4;

    /// <summary>Where the first derivatives are among <see cref="BernsteinCell.Derivatives"/>; sums give the second.</summary>
    private static ReadOnlySpan<int> Slot => [1, 3, 9];

    /// <param name="cell">The polynomial.</param>
    /// <param name="noise">A gain in value that is not worth a further step.</param>
    public static Peak Climb(BernsteinCell cell, double noise)
    {
        PerAxis<double> point = default;
        point[..].Fill(0.5);
        double[] here = cell.Derivatives(point);
        double damping = noise;
        for (int step = 0; step < MostSteps; step++)
        {
            if (Step(point, here, damping) is not PerAxis<double> next)
            {
                damping = Math.Max(DampingFactor * damping, Slot.ToArray().Max(slot => Math.Abs(here[slot])));
                continue;
            }

            double[] there = cell.Derivatives(next);
            double gain = there[0] - here[0];
            if (gain < -noise)
            {
                damping = Math.Max(DampingFactor * damping, -gain);
                continue;
            }

            (point, here) = (next, there);
            if (gain <= noise)
                break;
            damping = Math.Max(noise, damping / DampingFactor);
        }

        return cell.PeakAt(point, here[0]);
    }

    /// <summary>Solves (μ − H) s = g along the axes that no side blocks. Null unless that matrix is positive definite.</summary>
    private static PerAxis<double>? Step(PerAxis<double> point, double[] derivatives, double damping)
    {
        Span<bool> isFree = stackalloc bool[3];
        for (int i = 0; i < 3; i++)
            isFree[i] = derivatives[Slot[i]] > 0 ? point[i] < 1 : point[i] > 0;

        // Three rows of the matrix, each followed by its entry of g.
        Span<double> rows = stackalloc double[12];
        for (int i = 0; i < 3; i++)
        {
            for (int j = 0; j < 3; j++)
                rows[4 * i + j] = (i == j ? damping : 0) - (isFree[i] && isFree[j] ? derivatives[Slot[i] + Slot[j]] : 0);
            rows[4 * i + 3] = isFree[i] ? derivatives[Slot[i]] : 0;
        }

        for (int pivot = 0; pivot < 3; pivot++)
        {
            if (!(rows[5 * pivot] > 0))
                return null;
            for (int i = 0; i < 3; i++)
            {
                double factor = i == pivot ? 0 : rows[4 * i + pivot] / rows[5 * pivot];
                for (int j = 0; j < 4; j++)
                    rows[4 * i + j] -= factor * rows[4 * pivot + j];
            }
        }

        for (int i = 0; i < 3; i++)
            point[i] = Math.Clamp(point[i] + rows[4 * i + 3] / rows[5 * i], 0, 1);
        return point;
    }
}
