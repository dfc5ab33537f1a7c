namespace Frames.Recovery;

/// <summary>Units in which no product overflows or underflows. They are exponents of two, which change no digit.</summary>
internal static class Units
{
    public static int OfData(double[] y) => Exponent(Vectors.MaxNorm(y));

    /// <summary>0 unless the columns are of an extreme length.</summary>
    public static int OfMatrix(double[] norms) => Exponent(norms.Max()) is (< -40 or > 40) and int unit ? unit : 0;

    public static double[] Shifted(double[] x, int exponent) => Array.ConvertAll(x, entry => Math.ScaleB(entry, exponent));

    /// <summary>Refuses a solution that was lost on its way back to the caller's units.</summary>
    public static void RequireInRange(Attempt attempt, double[] u)
    {
        if (attempt.Status != RecoveryStatus.Diverged && Vectors.MaxNorm(attempt.U) > 0 && !double.IsNormal(Vectors.MaxNorm(u)))
            throw new ProblemException("the solution lies outside the range of double precision: change the units of the data");
    }

    private static int Exponent(double size) => double.IsFinite(size)
        ? size == 0 ? 0 : Math.Max(Math.ILogB(size), -1000)
        : throw new ProblemException("the length of a column overflows double precision");
}
