namespace Frames.Recovery;

/// <summary>The thresholded or projected iteration with Nesterov's momentum, restarted whenever that points uphill.</summary>
internal sealed class Fista : Iteration
{
    private readonly Landweber landweber;
    private readonly Momentum momentum;
    private readonly Shrinkage shrink;

    public Fista(LinearProblem problem, Goal goal)
        : base(problem, goal)
    {
        landweber = new Landweber(problem.A, problem.Y);
        (momentum, shrink) = (new Momentum(landweber), goal.Shrinkage(problem.Weights));
    }

    public override double[] U => landweber.U;

    public override double[] Residual => landweber.Residual;

    public override double[] Gradient => landweber.Gradient;

    public override double Step() => momentum.Step(shrink);
}
