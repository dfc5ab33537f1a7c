namespace Frames.Wavelets;

/// <summary>Single B-splines on arbitrary knots, normalised so that neighbours sum to one.</summary>
internal static class BSpline
{
    /// <summary>
    /// A derivative of the B-spline of order <c>knots.Length − 1</c>, by the Cox–de Boor recurrence.
    /// At a knot it is the limit from the right.
    /// </summary>
    public static double Value(ReadOnlySpan<double> knots, double x, int derivative = 0)
    {
        int order = knots.Length - 1;
        if (derivative >= order || x < knots[0] || x >= knots[order])
            return 0;

        Span<double> values = stackalloc double[order];
        for (int i = 0; i < order; i++)
            values[i] = knots[i] <= x && x < knots[i + 1] ? 1 : 0;

        for (int degree = 1; degree < order; degree++)
        {
            bool differentiate = degree >= order - derivative;
            for (int i = 0; i + degree < order; i++)
            {
                double left = values[i] == 0 ? 0 : values[i] / (knots[i + degree] - knots[i]);
                double right = values[i + 1] == 0 ? 0 : values[i + 1] / (knots[i + degree + 1] - knots[i + 1]);
                values[i] = differentiate ? degree * (left - right) : (x - knots[i]) * left + (knots[i + degree + 1] - x) * right;
            }
        }

        return values[0];
    }

    /// <summary>
    /// The combination of the m + 1 B-splines of this order on the knots that has m vanishing moments.
    /// It is the m-th derivative of the one B-spline of order + m on the same knots; its first weight is 1.
    /// </summary>
    public static double[] VanishingMomentWeights(ReadOnlySpan<double> knots, int order)
    {
        int moments = knots.Length - 1 - order;
        var weights = new double[moments + 1];
        weights[0] = 1;
        for (int step = 1; step <= moments; step++)
        {
            int degree = order + moments - step;
            for (int i = step; i >= 0; i--)
                weights[i] = (weights[i] - (i > 0 ? weights[i - 1] : 0)) / (knots[i + degree] - knots[i]);
        }

        for (int i = moments; i >= 0; i--)
            weights[i] /= weights[0];
        return weights;
    }
}
