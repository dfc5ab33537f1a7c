namespace Frames.Recovery;

/// <summary>
/// ISTA, and with decreasing thresholds D-ISTA (Dahlke, Fornasier and Raasch); on a preconditioned problem, P-ISTA and
/// PD-ISTA. The functional at the current threshold never rises, and under a restricted isometry the error falls linearly.
/// </summary>
internal sealed class Ista(LinearProblem problem, Thresholds thresholds, double? stepSize = null)
    : Iteration(problem, new Goal(thresholds.Alpha))
{
    private readonly Landweber landweber = new(problem.A, problem.Y, stepSize);
    private int steps;

    public override double[] U => landweber.U;

    public override double[] Residual => landweber.Residual;

    public override double[] Gradient => landweber.Gradient;

    /// <summary>The threshold of the next step.</summary>
    public double Alpha => thresholds.At(steps);

    protected override bool IsUnderWay => Alpha > thresholds.Alpha;

    public void MoveTo(double[] u) => landweber.MoveTo(u);

    public override double Step() => landweber.Step(new Goal(thresholds.At(steps++)).Shrinkage(Problem.Weights));
}
