using System.Numerics.Tensors;

namespace Frames.Adaptive;

/// <summary>
/// Conjugate gradients on the planned section, with the coarsest level solved exactly. The section is singular, and
/// convergence slows as the iteration goes on, so each solve should be only as accurate as its step needs.
/// </summary>
internal sealed class ConjugateGradients(FrameSystem system, SolveControl control)
{
    private const int MaxIterations = 200;

    private readonly CoarseSolver coarse = new(system.Frame);
    private readonly FrameVector direction = new(system.Frame.Coarsest), product = new(system.Frame.Coarsest);

    /// <summary>Improves u until its residual r has fallen by a factor or to a floor, and returns the energy gained.</summary>
    public (double Gain, int Iterations) Solve(FrameVector u, FrameVector r, double reduction, double floor)
    {
        double rho = Precondition(r, direction), goal = Math.Max(reduction * reduction * rho, floor * floor), gain = 0;
        int iterations = 0;
        while (rho > goal && iterations < MaxIterations && (iterations == 0 || control.Interruption is null))
        {
            system.Section.Multiply(direction, product);
            double curvature = direction.Dot(product);
            if (!(curvature > 0))
                break;
            double step = rho / curvature;
            u.Add(step, direction);
            r.Add(-step, product);
            gain += step * rho;
            iterations++;

            double next = Precondition(r, product);
            TensorPrimitives.MultiplyAdd(direction.Values, next / rho, product.Values, direction.Values);
            rho = next;
        }

        return (gain, iterations);
    }

    /// <summary>Sets z to the preconditioned residual and returns r · z. The finer elements already have unit energy.</summary>
    private double Precondition(FrameVector r, FrameVector z)
    {
        z.Reshape(r.Set);
        r.Values.CopyTo(z.Values);
        coarse.Solve(z.Values);
        return r.Dot(z);
    }
}
