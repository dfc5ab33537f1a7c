namespace Frames;

/// <summary>Neumaier's summation. An energy must be right to the square of the tolerance, which plain sums miss.</summary>
internal static class CompensatedSum
{
    public static double Of(ReadOnlySpan<double> terms)
    {
        double sum = 0, lost = 0;
        foreach (double term in terms)
        {
            double next = sum + term;
            lost += Math.Abs(sum) >= Math.Abs(term) ? sum - next + term : term - next + sum;
            sum = next;
        }

        return sum + lost;
    }
}
