namespace Frames.Recovery;

/// <summary>The thresholded or projected iteration with Nesterov's momentum, restarted whenever that points uphill.</summary>
internal sealed class Fista(LinearProblem problem, Goal goal) : Iteration(problem, goal)
{
    private readonly Landweber landweber = new(problem.A, problem.Y);
    private readonly Shrinkage shrink = goal.Shrinkage(problem.Weights);
    private readonly double[] previous = new double[problem.A.Columns], previousGradient = new double[problem.A.Columns];
    private readonly double[] ahead = new double[problem.A.Columns], next = new double[problem.A.Columns];
    private int run;

    public override double[] U => landweber.U;

    public override double[] Residual => landweber.Residual;

    public override double[] Gradient => landweber.Gradient;

    public override double Step()
    {
        (double[] u, double[] g, double momentum) = (U, Gradient, run / (run + 3.0));
        for (int j = 0; j < u.Length; j++)
        {
            // The gradient is affine in u, so the one at the point ahead costs no product.
            ahead[j] = u[j] + momentum * (u[j] - previous[j]);
            next[j] = ahead[j] + landweber.StepSize * (g[j] + momentum * (g[j] - previousGradient[j]));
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
