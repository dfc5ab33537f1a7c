using System.Numerics.Tensors;

namespace Frames.Recovery;

/// <summary>
/// u ← S_{αⁿ/λ}(u + K′(u)ᵀ(y − K(u))/λ) of Dahlke, Fornasier, Friedrich and Raasch, for Γ_α(u) = ‖K(u) − y‖² + 2α Σ wᵢ|uᵢ|.
/// For large enough λ every step lowers Γ at the current threshold, so λ doubles until it does. The limit is stationary.
/// </summary>
/// <param name="k">The operator.</param>
/// <param name="y">The data.</param>
/// <param name="weights">The w of the penalty.</param>
/// <param name="scales">The diagonal of the preconditioner W. Iterating on W⁻¹u multiplies the step of entry i by Wᵢᵢ².</param>
internal sealed class NonlinearIsta(INonlinearOperator k, double[] y, double[] weights, double[] scales)
{
    /// <summary>The error of a gradient, as a share of the violation that it is to remove.</summary>
    private const double Share = 0.1;

    private Point? current;

    /// <summary>λ. At 0, the first step starts it from a lower bound on ‖K′(0) W‖².</summary>
    public double Lambda { get; set; }

    public double[] U => current?.U ?? new double[k.Columns];

    /// <summary>Γ at the iterate.</summary>
    public double Functional(double alpha) => Functional(current ?? At(U, 0), alpha);

    /// <summary>
    /// Runs with constant or decreasing thresholds. The optimality residual includes the error of the evaluations.
    /// </summary>
    public Attempt Run(double alpha, bool decreasing, Budget budget)
    {
        double scale = alpha * weights.Min(), length = double.PositiveInfinity;
        current = At(U, k.IsInexact ? scale : 0);
        if (!double.IsFinite(Functional(alpha) + Vectors.Norm(current.Gradient)))
            throw new ProblemException("the operator or its derivative is not finite at u = 0, where the iteration starts");
        Thresholds thresholds = decreasing ? Thresholds.Decreasing(alpha, current.Gradient, weights) : new(alpha);
        var stall = new Stall();
        double least = double.PositiveInfinity;
        for (int n = 0; ; n++)
        {
            double optimality = Violation(alpha) + current.Accuracy / scale;
            if (!double.IsFinite(Lambda) || (thresholds.At(n) == alpha && stall.IsSeen(optimality, length, Vectors.Norm(U))))
                return new Attempt(budget.AtRoundOff(optimality), U, optimality);
            if (budget.Stop(optimality) is RecoveryStatus status)
                return new Attempt(status, U, optimality);
            least = Math.Max(Math.Min(least, optimality), budget.Tolerance);
            length = Step(thresholds.At(n), k.IsInexact ? Share * least * scale : 0);
        }
    }

    /// <summary>Takes a step, evaluates the next gradient to an accuracy, and returns the step's length.</summary>
    public double Step(double alpha, double accuracy = 0)
    {
        Point from = current ??= At(U, accuracy);
        if (Lambda == 0)
            Lambda = Math.Pow(Vectors.Norm(Vectors.Times(from.Gradient, scales)) / from.ResidualNorm, 2) is > 0 and var bound
                ? bound
                : 1;
        for (; double.IsFinite(Lambda); Lambda *= 2)
        {
            var u = new double[k.Columns];
            for (int j = 0; j < u.Length; j++)
            {
                double step = scales[j] * scales[j] / Lambda;
                u[j] = Shrink.Soft(from.U[j] + step * from.Gradient[j], step * alpha * weights[j]);
            }

            Point to = At(u, accuracy);
            if (Descends(from, to, alpha))
            {
                current = to;
                return Vectors.Distance(from.U, u);
            }
        }

        return 0;
    }

    /// <summary>
    /// Near the limit the change in Γ drowns in the errors of its values, long before the change in the gradient does.
    /// So the curvature along the step is tested as well.
    /// </summary>
    private bool Descends(Point from, Point to, double alpha)
    {
        double squares = 0, bend = 0;
        for (int j = 0; j < scales.Length; j++)
        {
            double move = to.U[j] - from.U[j];
            (squares, bend) = (squares + Math.Pow(move / scales[j], 2), bend + move * (from.Gradient[j] - to.Gradient[j]));
        }

        double before = Functional(from, alpha), roundOff = Optimality.Slack * (Vectors.Norm(y) + from.ResidualNorm);
        double error = from.ValueError + to.ValueError + roundOff;
        double valueDoubt = error * (2 * from.ResidualNorm + error) + Optimality.Slack * before;
        double bendDoubt =
            (from.Accuracy + to.Accuracy) * Vectors.Distance(from.U, to.U) + roundOff * Math.Sqrt(Lambda * squares);
        return double.IsFinite(bend)
            && Functional(to, alpha) <= before - 1e-4 * Lambda * squares + valueDoubt
            && bend <= 1.9 * Lambda * squares + bendDoubt;
    }

    /// <summary>
    /// Half of the gradient's error is the adjoint's own. The other is that of K(u) times ‖K′‖, for which λ stands in.
    /// </summary>
    private Point At(double[] u, double accuracy)
    {
        double[] residual = new double[k.Rows], gradient = new double[k.Columns];
        double valueError = accuracy / 2 * scales.Min() / Math.Sqrt(2 * Math.Max(Lambda, 1));
        k.Apply(u, residual, valueError);
        TensorPrimitives.Subtract(y, residual, residual);
        k.ApplyDerivativeAdjoint(u, residual, gradient, accuracy / 2);
        return new Point(u, Vectors.Norm(residual), gradient, valueError, accuracy);
    }

    private double Functional(Point point, double alpha) =>
        new Goal(alpha).Objective(point.ResidualNorm, Vectors.L1Norm(Vectors.Times(point.U, weights)));

    private double Violation(double alpha) => Math.Max(0, Enumerable.Range(0, k.Columns)
        .Max(j => Optimality.Violation(current!.U[j], current.Gradient[j], alpha * weights[j]) / (alpha * weights[j])));

    private sealed record Point(double[] U, double ResidualNorm, double[] Gradient, double ValueError, double Accuracy);
}
