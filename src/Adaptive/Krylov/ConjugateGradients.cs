using System.Numerics.Tensors;

namespace Frames.Adaptive;

/// <summary>
/// Preconditioned conjugate gradients. A frame's section is singular, and convergence slows as the iteration goes on, so each
/// solve should be only as accurate as its step needs.
/// </summary>
internal sealed class ConjugateGradients(Tiling tiling, IFrame frame) : IGalerkinSolver
{
    /// <summary>For an isotropic form. The need grows like the root of the anisotropy.</summary>
    private const int MostIterations = 200;

    /// <summary>
    /// The error in the form, as a share of the reduction. It has mean zero on each leaf, so far less of it acts.
    /// </summary>
    private const double FormShare = 0.5;

    /// <summary>Fixed at the start: during a run another thread samples the tensor, which may raise its anisotropy.</summary>
    private readonly double mostIterations = MostIterations * Math.Sqrt(frame.Traits.Anisotropy);

    private readonly TileVector direction = new(tiling), work = new(tiling);

    /// <summary>r·Pr at the end of the last run.</summary>
    public double SquaredResidual { get; private set; }

    /// <summary>
    /// The residual is exact, and the correction for it needs a form only as accurate as the reduction asked for.
    /// </summary>
    public Progress Solve(ISpace space, MeshProblem problem, TileVector u, TileVector r, Goal goal)
    {
        double Enough(double first, double gain) => Math.Pow(goal.From(Math.Sqrt(first)), 2);
        return Run(space, problem.Operator.Within(FormShare * goal.Reduction), u, r, Enough);
    }

    /// <summary>Improves u until r·Pr is small enough, and keeps its residual r up to date.</summary>
    /// <param name="space">The space.</param>
    /// <param name="form">A symmetric, positive form.</param>
    /// <param name="u">The iterate.</param>
    /// <param name="r">Its residual.</param>
    /// <param name="enough">Gives that bound, from the first r·Pr and the energy gained so far.</param>
    public Progress Run(ISpace space, ILeafOperator form, TileVector u, TileVector r, Func<double, double, double> enough)
    {
        double first = space.Precondition(r, direction), rho = first;
        Progress progress = default;
        while (rho > enough(first, progress.Gain) && progress.Iterations < mostIterations)
        {
            space.Section.Multiply(form, direction, work);
            double step = rho / direction.Dot(work);
            if (!(step > 0 && double.IsFinite(step)))
                break;
            progress += new Progress(step * rho, 1);

            r.Add(-step, work);
            double next = space.Precondition(r, work);
            Advance(u, step, keep: next / rho);
            rho = next;
        }

        SquaredResidual = rho;
        return progress;
    }

    /// <summary>u += step · direction, and direction = P r + keep · direction, in one pass over the memory.</summary>
    private void Advance(TileVector u, double step, double keep) => tiling.Workers.For(u.Tiles, (start, end) =>
    {
        TensorPrimitives.MultiplyAdd(direction[start..end], step, u[start..end], u[start..end]);
        TensorPrimitives.MultiplyAdd(direction[start..end], keep, work[start..end], direction[start..end]);
    });
}
