namespace Frames.Adaptive;

/// <summary>
/// Restarted GMRES for a form that is not symmetric or not definite. It minimises the dual norm r·Pr, which is what the
/// estimator measures. A frame's section and its transpose have the same kernel, the zero function, so that does no harm.
/// </summary>
internal sealed class Gmres(Tiling tiling, SolveControl control) : IGalerkinSolver
{
    private const int MostIterations = 600;

    /// <summary>The most doubles in the Krylov basis.</summary>
    private const long Memory = 1 << 27;

    /// <summary>The bounds on the iterations between two restarts.</summary>
    private const int ShortestCycle = 15, LongestCycle = 200;

    /// <summary>The basis: residuals vᵢ with vᵢ·Pvⱼ = δᵢⱼ, and the functions Pvᵢ.</summary>
    private readonly List<(TileVector Residual, TileVector Function)> basis = [];
    private readonly TileVector change = new(tiling), step = new(tiling), product = new(tiling);

    /// <summary>Whether the last solve reached its goal.</summary>
    public bool HasConverged { get; private set; }

    public Progress Solve(ISpace space, MeshProblem problem, TileVector u, TileVector r, Goal goal) =>
        Solve(space, problem.Operator, problem.Norm, u, r, goal);

    /// <summary>The same for any form. It keeps r up to date.</summary>
    public Progress Solve(ISpace space, ILeafOperator form, MeshForm norm, TileVector u, TileVector r, Goal goal)
    {
        int length = (int)Math.Clamp(Memory / Math.Max(1, 2L * r.Values.Length), ShortestCycle, LongestCycle);
        int iterations = 0;
        double size = Start(space, r), target = goal.From(size);
        change.SetZero(r.Tiles);
        while (size > target && iterations < MostIterations && (iterations == 0 || !control.IsInterrupted()))
        {
            iterations += Cycle(space, form, size, target, length);
            change.Add(1, step);
            space.Section.Multiply(form, step, product);
            r.Add(-1, product);
            size = Start(space, r);
        }

        HasConverged = size <= target;
        u.Add(1, change);
        space.Section.Multiply(norm, change, product);
        return new Progress(change.Dot(product), iterations);
    }

    /// <summary>Makes a residual the first vector of the basis, and returns its dual norm.</summary>
    private double Start(ISpace space, TileVector r)
    {
        Basis(0).Residual.SetTo(1, r);
        return Normalise(space, 0);
    }

    /// <summary>Sets the step to the best correction in a Krylov space, and returns the space's dimension.</summary>
    private int Cycle(ISpace space, ILeafOperator form, double size, double target, int length)
    {
        var least = new HessenbergLeastSquares(size);
        for (int k = 0; k < length && least.Residual > target && (k == 0 || !control.IsInterrupted()); k++)
        {
            // Arnoldi's process, with the modified Gram–Schmidt method.
            TileVector next = Basis(k + 1).Residual;
            space.Section.Multiply(form, basis[k].Function, next);
            var column = new double[k + 2];
            for (int i = 0; i <= k; i++)
            {
                column[i] = next.Dot(basis[i].Function);
                next.Add(-column[i], basis[i].Residual);
            }

            column[k + 1] = Normalise(space, k + 1);
            least.AddColumn(column);
        }

        double[] weights = least.Solve();
        step.SetZero(change.Tiles);
        for (int k = 0; k < weights.Length; k++)
            step.Add(weights[k], basis[k].Function);
        return weights.Length;
    }

    private double Normalise(ISpace space, int k)
    {
        (TileVector residual, TileVector function) = basis[k];
        double size = Math.Sqrt(Math.Max(0, space.Precondition(residual, function)));
        double factor = size > 0 ? 1 / size : 0;
        residual.SetTo(factor, residual);
        function.SetTo(factor, function);
        return size;
    }

    private (TileVector Residual, TileVector Function) Basis(int k)
    {
        if (k == basis.Count)
            basis.Add((new TileVector(tiling), new TileVector(tiling)));
        return basis[k];
    }
}
