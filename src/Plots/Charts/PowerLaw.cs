namespace Frames.Plots;

/// <summary>The line y = Factor · x^(−Rate), for x between From and To.</summary>
internal sealed record PowerLaw(double Rate, double Factor, double From, double To)
{
    private const int FewestPoints = 3;

    /// <summary>The least factor in x that a fit covers.</summary>
    private const double Span = 10;

    /// <summary>
    /// Fits the shortest tail that spans a factor 10 in x, by least squares on the logarithms; null if there is none.
    /// Rates are asymptotic, so earlier points would only add what the start of a run happens to do.
    /// </summary>
    public static PowerLaw? FitTail(IReadOnlyList<(double X, double Y)> points)
    {
        int first = points.Count - FewestPoints;
        while (first >= 0 && points[first].X * Span > points[^1].X)
            first--;
        if (first < 0)
            return null;

        (double X, double Y)[] logs = [.. points.Skip(first).Select(point => (Math.Log(point.X), Math.Log(point.Y)))];
        (double x, double y) = (logs.Average(point => point.X), logs.Average(point => point.Y));
        double slope = logs.Sum(point => (point.X - x) * (point.Y - y)) / logs.Sum(point => (point.X - x) * (point.X - x));
        return new PowerLaw(-slope, Math.Exp(y - slope * x), points[first].X, points[^1].X);
    }

    public double At(double x) => Factor * Math.Pow(x, -Rate);
}
