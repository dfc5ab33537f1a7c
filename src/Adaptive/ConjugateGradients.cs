using System.Numerics.Tensors;

namespace Frames.Adaptive;

/// <summary>
/// Preconditioned conjugate gradients. The section is singular, and convergence slows as the iteration goes on, so each
/// solve should be only as accurate as its step needs.
/// </summary>
internal sealed class ConjugateGradients(FrameSystem system, Preconditioner preconditioner, SolveControl control) : IInnerSolver
{
    private const int MaxIterations = 200;

    private readonly FrameVector direction = new(system.Frame.Coarsest), product = new(system.Frame.Coarsest);

    private Workers Workers => system.Frame.Workers;

    public (double Gain, int Iterations) Solve(FrameVector u, FrameVector r, double reduction, double floor)
    {
        double rho = r.Dot(r) + preconditioner.Prepare(r), goal = Math.Max(reduction * reduction * rho, floor * floor), gain = 0;
        int iterations = 0;
        direction.Assign(r, r.Set);
        while (rho > goal && iterations < MaxIterations && (iterations == 0 || control.Interruption is null))
        {
            preconditioner.Correct(direction);
            system.Section.Multiply(direction, product);
            double step = rho / direction.Dot(product);
            if (!(step > 0 && double.IsFinite(step)))
                break;
            gain += step * rho;
            iterations++;

            double next = Workers.Sum(r.Set.Blocks.Length, (start, end) =>
            {
                TensorPrimitives.MultiplyAdd(product[start..end], -step, r[start..end], r[start..end]);
                return VectorMath.Dot(r[start..end], r[start..end]);
            }) + preconditioner.Prepare(r);
            double keep = next / rho;
            Workers.For(r.Set.Blocks.Length, (start, end) =>
            {
                TensorPrimitives.MultiplyAdd(direction[start..end], step, u[start..end], u[start..end]);
                TensorPrimitives.MultiplyAdd(direction[start..end], keep, r[start..end], direction[start..end]);
            });
            rho = next;
        }

        return (gain, iterations);
    }
}
