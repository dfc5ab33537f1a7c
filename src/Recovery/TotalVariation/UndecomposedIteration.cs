using System.Numerics.Tensors;

namespace Frames.Recovery;

/// <summary>
/// u ← (I − Π)(u + τ Aᵀ(y − A u)) on the whole grid, with a single step on the dual field in place of the projection Π.
/// That map converges to a minimiser (Loris and Verhoeven). Halpern's anchoring, restarted, damps its spiralling.
/// </summary>
internal sealed class UndecomposedIteration
{
    private const int CheckEvery = 10;
    private const double StageRatio = 4, StageTolerance = 1e-2;

    /// <summary>The map is 2/3-averaged, so it may be stretched by up to 3/2.</summary>
    private const double Relaxation = 1.5;

    private readonly VariationProblem problem;
    private readonly DualField p;
    private readonly double[] u, g, residual, trial;

    /// <summary>The point that the map is applied to, and the anchor: each u and then p.</summary>
    private readonly double[] point, anchor;

    public UndecomposedIteration(VariationProblem problem, double[] start, DualField p)
    {
        (this.problem, this.p, u, residual) = (problem, p, [.. start], new double[problem.A.Rows]);
        (g, trial, point, anchor) = (new double[u.Length], new double[u.Length], [.. u, .. p.Values], [.. u, .. p.Values]);
    }

    public Attempt Run(Budget budget)
    {
        // A small threshold moves u very slowly where there are no data, so larger ones are solved for first.
        for (double alpha = problem.Balanced / problem.StepSize; alpha > StageRatio * problem.Alpha; alpha /= StageRatio)
        {
            if (Run(alpha, Math.Max(budget.Tolerance, StageTolerance), budget) != RecoveryStatus.Converged)
                break;
        }

        return new Attempt(Run(problem.Alpha, budget.Tolerance, budget), u, Optimality(problem.Alpha));
    }

    private RecoveryStatus Run(double alpha, double tolerance, Budget budget)
    {
        (double atRestart, double optimality) = (double.PositiveInfinity, 0);
        for (int steps = 0, run = 0; ; steps++)
        {
            if (steps % CheckEvery == 0)
            {
                optimality = Optimality(alpha);
                if (optimality < 0.2 * atRestart || run > 0.3 * steps)
                {
                    u.CopyTo(point, 0);
                    p.Values.CopyTo(point, u.Length);
                    point.CopyTo(anchor, 0);
                    (atRestart, run) = (optimality, 0);
                }
            }

            if ((optimality <= tolerance ? RecoveryStatus.Converged : budget.Stop(optimality)) is RecoveryStatus status)
                return status;
            Map(alpha);
            double pull = 1.0 / (++run + 1);
            Blend(u, 0, pull);
            Blend(p.Values, u.Length, pull);
        }
    }

    private double Optimality(double alpha)
    {
        Descend(u);
        return problem.Optimality(u, g, p, alpha);
    }

    private void Descend(ReadOnlySpan<double> from)
    {
        problem.A.Residual(from, problem.Y, residual);
        problem.A.ApplyAdjoint(residual, g);
    }

    /// <summary>Sets u and p to the image of the point.</summary>
    private void Map(double alpha)
    {
        double step = Math.Min(problem.StepSize, problem.Balanced / alpha), t = step * alpha;
        ReadOnlySpan<double> from = point.AsSpan(0, u.Length);
        Descend(from);
        TensorPrimitives.MultiplyAddEstimate(g, step, from, g);
        point.AsSpan(u.Length).CopyTo(p.Values);
        p.AddDivergence(g, t, trial);
        p.Ascend(trial, 1 / (p.Stiffness * t));
        p.AddDivergence(g, t, u);
    }

    private void Blend(double[] image, int start, double pull)
    {
        Span<double> own = point.AsSpan(start, image.Length);
        TensorPrimitives.Multiply(own, (1 - pull) * (1 - Relaxation), own);
        Vectors.AddScaled(own, (1 - pull) * Relaxation, image);
        Vectors.AddScaled(own, pull, anchor.AsSpan(start, image.Length));
    }
}
