using System.Numerics.Tensors;

namespace Frames.Adaptive;

/// <summary>
/// Conjugate gradients on the planned section. The coarsest level is solved exactly; the finer elements have unit energy,
/// which is their preconditioner. The section is singular, and convergence slows as the iteration goes on, so each solve
/// should be only as accurate as its step needs.
/// </summary>
internal sealed class ConjugateGradients(FrameSystem system, SolveControl control)
{
    private const int MaxIterations = 200;

    private readonly CoarseSolver coarse = new(system.Frame);
    private readonly FrameVector direction = new(system.Frame.Coarsest), product = new(system.Frame.Coarsest);

    /// <summary>The preconditioned residual minus the residual, which is zero beyond the coarsest level.</summary>
    private readonly FrameVector correction = new(system.Frame.Coarsest);

    private Workers Workers => system.Frame.Workers;

    /// <summary>Improves u until its residual r has fallen by a factor or to a floor, and returns the energy gained.</summary>
    public (double Gain, int Iterations) Solve(FrameVector u, FrameVector r, double reduction, double floor)
    {
        double rho = r.Dot(r) + Precondition(r), goal = Math.Max(reduction * reduction * rho, floor * floor), gain = 0;
        int iterations = 0;
        direction.Assign(r, r.Set);
        while (rho > goal && iterations < MaxIterations && (iterations == 0 || control.Interruption is null))
        {
            Span<double> coarsest = direction.Values[..correction.Values.Length];
            TensorPrimitives.Add(coarsest, correction.Values, coarsest);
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
            }) + Precondition(r);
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

    /// <summary>Sets the correction, and returns its inner product with r.</summary>
    private double Precondition(FrameVector r)
    {
        Span<double> z = correction.Values, coarsest = r.Values[..z.Length];
        coarsest.CopyTo(z);
        coarse.Solve(z);
        TensorPrimitives.Subtract(z, coarsest, z);
        return VectorMath.Dot(z, coarsest);
    }
}
