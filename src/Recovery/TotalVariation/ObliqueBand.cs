namespace Frames.Recovery;

/// <summary>
/// Oblique thresholding for 2α·TV on a band of rows: the result is w − π₁Π(w − η), with Π(f) = −α div p found by projected
/// steps on p, and the multiplier η = −π₂Π(w − η) holding the other rows still. Here η is renewed after every step on p, and
/// not after a whole projection. One loop then serves for both, and a stripe of one row on either side is exact.
/// </summary>
internal sealed class ObliqueBand
{
    private const int Batch = 10;

    private readonly int width, offset, inner, length, maxSteps;
    private readonly double alpha;
    private readonly DualField p;

    /// <summary>These hold the band and its stripes.</summary>
    private readonly double[] w, z, previous;

    /// <param name="width">The pixels in a row.</param>
    /// <param name="pixels">The pixels in the image.</param>
    /// <param name="start">The band's first pixel.</param>
    /// <param name="end">The end of its pixels.</param>
    /// <param name="alpha">α.</param>
    /// <param name="maxSteps">The most steps on p in one thresholding. The next one goes on from there.</param>
    public ObliqueBand(int width, int pixels, int start, int end, double alpha, int maxSteps = 50)
    {
        offset = Math.Max(start - width, 0);
        (this.width, this.alpha, this.maxSteps, inner, length) = (width, alpha, maxSteps, start - offset, end - start);
        int count = Math.Min(end + width, pixels) - offset;
        (p, w, z, previous) = (new DualField(width, count / width), new double[count], new double[count], new double[2 * count]);
    }

    /// <summary>An <see cref="ObliqueShrinkage"/>. It leaves the band as it is unless it has found something better.</summary>
    public void Threshold(Span<double> x, ReadOnlySpan<double> current, ReadOnlySpan<double> whole, double step)
    {
        double t = step * alpha;
        whole.Slice(offset, w.Length).CopyTo(w);
        x.CopyTo(w.AsSpan(inner));
        Span<double> found = z.AsSpan(inner, length);
        p.Values.CopyTo(previous, 0);
        for (int k = 0; k < maxSteps; k++)
        {
            // The momentum of Beck and Teboulle.
            double[] values = p.Values;
            double share = k / (k + 3.0);
            for (int i = 0; i < values.Length; i++)
                (values[i], previous[i]) = (values[i] + share * (values[i] - previous[i]), values[i]);
            Recover(t);
            p.Ascend(z, 1 / (p.Stiffness * t));
            if (k % Batch < Batch - 1)
                continue;

            // The duality gap bounds the squared error.
            Recover(t);
            if (2 * t * p.Gap(z) <= 0.01 * Math.Pow(Vectors.Distance(found, current), 2))
                break;
        }

        Recover(t);
        double reached = Math.Pow(Vectors.Distance(found, x), 2) + 2 * t * DualField.Variation(z, width);
        current.CopyTo(w.AsSpan(inner));
        double before = Math.Pow(Vectors.Distance(current, x), 2) + 2 * t * DualField.Variation(w, width);
        (reached <= before ? found : current).CopyTo(x);
    }

    /// <summary>Copies p on the band's own rows into a field on the whole image.</summary>
    public void CopyTo(DualField whole)
    {
        Array.Copy(p.Values, inner, whole.Values, offset + inner, length);
        Array.Copy(p.Values, w.Length + inner, whole.Values, whole.Values.Length / 2 + offset + inner, length);
    }

    /// <summary>z = w + π₁(t div p).</summary>
    private void Recover(double t)
    {
        p.AddDivergence(w, t, z);
        w.AsSpan(0, inner).CopyTo(z);
        w.AsSpan(inner + length).CopyTo(z.AsSpan(inner + length));
    }
}
