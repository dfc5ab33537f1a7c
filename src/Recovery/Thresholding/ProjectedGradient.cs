namespace Frames.Recovery;

/// <summary>How <see cref="ProjectedGradient"/> chooses β.</summary>
internal enum StepRule
{
    /// <summary>The step of steepest descent, shortened until condition (B) holds.</summary>
    Safeguarded,

    /// <summary>‖g‖²/‖A g‖² as it is, for which convergence is not proved.</summary>
    Steepest,

    /// <summary>β = 1.</summary>
    Landweber,
}

/// <summary>
/// u ← P_R(u + β g) of Daubechies, Fornasier and Loris, with β in the units where ‖A‖² = r &lt; 1. A step δ that meets
/// condition (B), β ≥ 1 and β‖A δ‖² ≤ r‖δ‖², lowers ‖A u − y‖² by (1 − r)‖δ‖²/β and moves away from no minimiser.
/// </summary>
internal sealed class ProjectedGradient(LinearProblem problem, double radius, StepRule rule, double? norm = null)
    : Iteration(problem, new Goal(Radius: radius))
{
    /// <summary>The r of condition (B).</summary>
    public const double Bound = 0.99 * 0.99;

    private const double MaxBeta = 1e6, Shortening = 0.9;

    private readonly double[] next = new double[problem.A.Columns], move = new double[problem.A.Columns];
    private readonly double[] image = new double[problem.A.Rows];
    private int steps;

    /// <summary>The step that β = 1 stands for.</summary>
    public double Unit { get; } = (norm ?? problem.A.EstimateNorm()) is > 0 and double size ? Bound / (size * size) : 1;

    public override double[] U { get; } = new double[problem.A.Columns];

    public override double[] Residual { get; } = [.. problem.Y];

    public override double[] Gradient { get; } = problem.A.ApplyAdjoint(problem.Y);

    /// <summary>The β of the last step.</summary>
    public double Beta { get; private set; }

    public override double Step() => Step(radius);

    /// <summary>A step that projects on another ball, as the scheme with a growing radius takes.</summary>
    public double Step(double ball)
    {
        Beta = 1;
        if (rule != StepRule.Landweber)
        {
            Problem.A.Apply(Gradient, image);
            Beta = Longest(Gradient) is > 1 and double steepest ? Math.Min(steepest, MaxBeta) : 1;
        }

        while (true)
        {
            U.CopyTo(next);
            Vectors.AddScaled(next, Beta * Unit, Gradient);
            Shrink.ToL1Ball(next, ball, Problem.Weights);
            next.CopyTo(move);
            Vectors.AddScaled(move, -1, U);
            Problem.A.Apply(move, image);
            double allowed = Bound * Longest(move);
            if (rule != StepRule.Safeguarded || Beta == 1 || !(Beta > allowed))
                break;

            // The failed step shows how much is allowed, which saves the products of shortening it bit by bit.
            Beta = Math.Max(1, Shortening * allowed);
        }

        next.CopyTo(U);
        if (++steps % 50 == 0)
            Problem.A.Residual(U, Problem.Y, Residual);
        else
            Vectors.AddScaled(Residual, -1, image);
        Problem.A.ApplyAdjoint(Residual, Gradient);
        return Vectors.Norm(move);
    }

    /// <summary>‖x‖²/‖A x‖² in units of β, for the x whose image was computed last.</summary>
    private double Longest(double[] x) => Math.Pow(Vectors.Norm(x) / Vectors.Norm(image), 2) / Unit;
}
