namespace Frames;

/// <summary>
/// Eigenvalues of symmetric matrices of up to three rows. There is one at every sample, so nothing is allocated.
/// </summary>
internal static class SymmetricMatrix
{
    /// <summary>Jacobi's method converges quadratically, and in three dimensions needs about four sweeps.</summary>
    private const int MostSweeps = 8;

    private const double RoundOff = 1e-16;

    /// <summary>
    /// The least and the largest eigenvalue of the n × n matrix with this upper triangle, by Jacobi's rotations. Unlike the
    /// closed formulas, they keep a small eigenvalue accurate beside a large one.
    /// </summary>
    public static Interval Spectrum(ReadOnlySpan<double> matrix, int n)
    {
        Span<double> a = stackalloc double[n * n];
        for (int i = 0; i < n; i++)
        {
            for (int j = i; j < n; j++)
                a[n * i + j] = a[n * j + i] = matrix[n * i + j];
        }

        bool isRotated = true;
        for (int sweep = 0; sweep < MostSweeps && isRotated; sweep++)
        {
            isRotated = false;
            for (int p = 0; p < n; p++)
            {
                for (int q = p + 1; q < n; q++)
                    isRotated |= Rotate(a, n, p, q);
            }
        }

        var spectrum = new Interval(a[0], a[0]);
        for (int i = 1; i < n; i++)
            spectrum = spectrum.Hull(new Interval(a[n * i + i], a[n * i + i]));
        return spectrum;
    }

    /// <summary>Makes entry (p, q) zero, and tells whether it was more than round-off.</summary>
    private static bool Rotate(Span<double> a, int n, int p, int q)
    {
        double first = a[n * p + p], second = a[n * q + q], coupling = a[n * p + q];
        if (Math.Abs(coupling) <= RoundOff * Math.Min(Math.Abs(first), Math.Abs(second)))
            return false;

        double cotangent = (second - first) / (2 * coupling);
        double tangent = Math.CopySign(1, cotangent) / (Math.Abs(cotangent) + Math.Sqrt(cotangent * cotangent + 1));
        a[n * p + p] = first - tangent * coupling;
        a[n * q + q] = second + tangent * coupling;
        a[n * p + q] = a[n * q + p] = 0;
        if (n == 3)
        {
            int r = 3 - p - q;
            double cosine = 1 / Math.Sqrt(tangent * tangent + 1), sine = tangent * cosine;
            double withP = a[n * r + p], withQ = a[n * r + q];
            a[n * r + p] = a[n * p + r] = cosine * withP - sine * withQ;
            a[n * r + q] = a[n * q + r] = sine * withP + cosine * withQ;
        }

        return true;
    }
}
