using System.Numerics.Tensors;

namespace Frames.Recovery;

/// <summary>
/// The thresholded Landweber iteration u ← S(u + τ Aᵀ(y − A u)) for min ‖A u − y‖² + P(u), with S the shrinkage map of τP.
/// For convex P and τ‖A‖² &lt; 2, a step lowers the functional by at least (2/τ − ‖A‖²) times its squared length.
/// The step τ stands in for scaling A and y by √τ and the penalty by τ, so nothing is rescaled.
/// </summary>
internal sealed class Landweber
{
    private readonly ILinearOperator a;
    private readonly double[] y;
    private readonly double[] next;

    /// <summary>Starts at u = 0. The default step is just below 1/‖A‖².</summary>
    public Landweber(ILinearOperator a, double[] y, double? stepSize = null)
    {
        (this.a, this.y) = (a, y);
        StepSize = stepSize ?? (a.EstimateNorm() is > 0 and double norm ? 1 / (norm * norm) : 1);
        (U, next, Residual, Gradient) = (new double[a.Columns], new double[a.Columns], [.. y], a.ApplyAdjoint(y));
    }

    /// <summary>τ.</summary>
    public double StepSize { get; }

    /// <summary>The iterate. Change it only through <see cref="MoveTo"/>.</summary>
    public double[] U { get; }

    /// <summary>y − A u.</summary>
    public double[] Residual { get; }

    /// <summary>g = Aᵀ(y − A u), the direction of steepest descent.</summary>
    public double[] Gradient { get; }

    /// <summary>‖A u − y‖².</summary>
    public double Discrepancy => Vectors.Dot(Residual, Residual);

    /// <summary>Takes one step, with two products, and returns its length. That is zero exactly at a minimiser.</summary>
    public double Step(Shrinkage shrink)
    {
        TensorPrimitives.MultiplyAddEstimate(Gradient, StepSize, U, next);
        shrink(next, StepSize);
        double length = Vectors.Distance(next, U);
        MoveTo(next);
        return length;
    }

    public void MoveTo(ReadOnlySpan<double> u)
    {
        u.CopyTo(U);
        a.Residual(U, y, Residual);
        a.ApplyAdjoint(Residual, Gradient);
    }
}
