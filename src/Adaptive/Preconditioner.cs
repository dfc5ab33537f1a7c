using System.Numerics.Tensors;

namespace Frames.Adaptive;

/// <summary>Solves the coarsest level exactly. The finer elements have unit energy, which is all that they need.</summary>
internal sealed class Preconditioner(FrameSystem system, SolveControl control)
{
    private readonly CoarseSolver coarse =
        new(system.Frame, system.Load.Balance?.Pins() ?? [], () => control.Interruption is not null);

    /// <summary>The preconditioned residual minus the residual, which is zero beyond the coarsest level.</summary>
    private readonly double[] correction = new double[system.Frame.Coarsest.Blocks.Length * system.Frame.TileSize];

    /// <summary>Finds the correction for a residual, and returns their inner product.</summary>
    public double Prepare(FrameVector r)
    {
        Span<double> coarsest = r.Values[..correction.Length];
        coarsest.CopyTo(correction);
        coarse.Solve(correction);
        TensorPrimitives.Subtract(correction, coarsest, correction);
        return VectorMath.Dot(correction, coarsest);
    }

    /// <summary>Adds that correction to a vector.</summary>
    public void Correct(FrameVector z) =>
        TensorPrimitives.Add(z.Values[..correction.Length], correction, z.Values[..correction.Length]);
}

/// <summary>An iteration on the planned section of a system.</summary>
internal interface IInnerSolver
{
    /// <summary>
    /// Improves u until its residual r has fallen by a factor or to a floor. The gain is the change's squared norm.
    /// </summary>
    (double Gain, int Iterations) Solve(FrameVector u, FrameVector r, double reduction, double floor);

    /// <summary>The referee's verdict on the last solve's result, which an iteration that can fail may overrule.</summary>
    SolverStatus? Review(SolverStatus? verdict) => verdict;
}
