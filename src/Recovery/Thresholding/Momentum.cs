namespace Frames.Recovery;

/// <summary>Nesterov's momentum for a thresholded iteration with any convex penalty, restarted when it points uphill.</summary>
internal sealed class Momentum(Landweber landweber)
{
    private readonly double[] previous = [.. landweber.U], previousGradient = [.. landweber.Gradient];
    private readonly double[] ahead = new double[landweber.U.Length], next = new double[landweber.U.Length];
    private int run;

    /// <summary>Takes a step, and returns its length.</summary>
    public double Step(Shrinkage shrink)
    {
        (double[] u, double[] g, double share) = (landweber.U, landweber.Gradient, run / (run + 3.0));
        for (int j = 0; j < u.Length; j++)
        {
            // The gradient is affine in u, so the one at the point ahead costs no product.
            ahead[j] = u[j] + share * (u[j] - previous[j]);
            next[j] = ahead[j] + landweber.StepSize * (g[j] + share * (g[j] - previousGradient[j]));
            (previous[j], previousGradient[j]) = (u[j], g[j]);
        }

        shrink(next, landweber.StepSize);
        double uphill = 0;
        for (int j = 0; j < u.Length; j++)
            uphill += (ahead[j] - next[j]) * (next[j] - u[j]);
        run = uphill > 0 ? 0 : run + 1;
        landweber.MoveTo(next);
        return Vectors.Distance(next, previous);
    }
}
