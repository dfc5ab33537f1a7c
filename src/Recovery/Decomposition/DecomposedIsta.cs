using System.Numerics.Tensors;

namespace Frames.Recovery;

/// <summary>Sweeps over blocks for ‖A u − y‖² + 2α Σ wⱼ|uⱼ| + Σ εⱼuⱼ². Their limit is a minimiser.</summary>
internal sealed class DecomposedIsta : Iteration
{
    private readonly double[] damping;
    private readonly double stepSize;
    private readonly bool averages;

    public DecomposedIsta(LinearProblem problem, double alpha, double[] damping, double stepSize, Splitting splitting)
        : base(problem, new Goal(alpha))
    {
        (this.damping, this.stepSize, averages) = (damping, stepSize, splitting.Parallel);
        Correction = new SubspaceCorrection(
            problem.A, problem.Y, stepSize, splitting, splitting.Borders(problem.A.Columns),
            (start, _) => (x, _, _, _) => Threshold(x, start));
        Gradient = problem.A.ApplyAdjoint(problem.Y);
    }

    public SubspaceCorrection Correction { get; }

    public override double[] U => Correction.U;

    public override double[] Residual => Correction.Residual;

    /// <summary>Aᵀ(y − A u) − εu.</summary>
    public override double[] Gradient { get; }

    public void MoveTo(ReadOnlySpan<double> u)
    {
        Correction.MoveTo(u);
        Problem.A.ApplyAdjoint(Residual, Gradient);
        TensorPrimitives.Subtract(Gradient, Vectors.Times(damping, U), Gradient);
    }

    public override double Step()
    {
        double[] before = [.. U];
        Correction.Sweep();
        double[] next = [.. U];

        // Averaging never brings an entry to zero, and an undecomposed step does.
        if (averages)
        {
            Vectors.AddScaled(next, stepSize, Problem.A.ApplyAdjoint(Residual));
            Threshold(next, 0);
        }

        MoveTo(next);
        return Vectors.Distance(U, before);
    }

    private void Threshold(Span<double> x, int start)
    {
        Shrink.Soft(x, stepSize * Goal.Alpha, Problem.Weights.AsSpan(start));
        for (int j = 0; j < x.Length; j++)
            x[j] /= 1 + stepSize * damping[start + j];
    }
}
