namespace Frames.Adaptive;

/// <summary>
/// Restarted GMRES for a form that is not symmetric or not definite. It minimises the dual norm r·Pr, which is what the
/// estimator measures. A frame's section and its transpose have the same kernel, the zero function, so that does no harm.
/// It searches along Pr at first. Where that is slow, as with waves or strong convection, it becomes Saad's flexible GMRES, and
/// searches along what a <see cref="DirectPreconditioner"/> makes of r.
/// </summary>
internal sealed class Gmres(Tiling tiling, SolveControl control) : IGalerkinSolver
{
    private const int MostIterations = 600;

    /// <summary>The most doubles in the Krylov basis.</summary>
    private const long Memory = 1 << 27;

    /// <summary>The bounds on the iterations between two restarts.</summary>
    private const int ShortestCycle = 15, LongestCycle = 200;

    /// <summary>Factors have failed if a cycle with them leaves this share of the residual.</summary>
    private const double LeastProgress = 0.5;

    private readonly DirectPreconditioner direct = new(tiling, control);

    /// <summary>The basis: residuals vᵢ with vᵢ·Pvⱼ = δᵢⱼ, and the functions Pvᵢ.</summary>
    private readonly List<(TileVector Residual, TileVector Function)> basis = [];

    /// <summary>What the factors make of the vᵢ.</summary>
    private readonly List<TileVector> directions = [];
    private readonly TileVector change = new(tiling), step = new(tiling), product = new(tiling);

    /// <summary>Whether the last solve reached its goal.</summary>
    public bool HasConverged { get; private set; }

    public Progress Solve(ISpace space, MeshProblem problem, TileVector u, TileVector r, Goal goal) =>
        Solve(space, problem.Operator, problem.Norm, u, r, goal);

    /// <summary>The same for any form. It keeps r up to date.</summary>
    public Progress Solve(ISpace space, ILeafOperator form, MeshForm norm, TileVector u, TileVector r, Goal goal) =>
        Solve(new Equation(space, form, Factorised: form), norm, u, r, goal);

    /// <summary>The same for a problem's adjoint, which shares the factors of its operator.</summary>
    public Progress SolveAdjoint(ISpace space, MeshProblem problem, TileVector u, TileVector r, Goal goal) =>
        Solve(new Equation(space, problem.Adjoint!, Factorised: problem.Operator), problem.Norm, u, r, goal);

    private Progress Solve(Equation equation, MeshForm norm, TileVector u, TileVector r, Goal goal)
    {
        ISpace space = equation.Space;
        direct.MoveTo(space);
        int iterations = 0;
        double size = Start(space, r), target = goal.From(size);
        change.SetZero(r.Tiles);
        bool hasFactorised = false, isStuck = false;
        while (size > target)
        {
            // An iteration that is failing needs new factors, whatever they cost.
            bool isFailing = isStuck || iterations >= MostIterations;
            bool isFresh = !hasFactorised && (isFailing || direct.IsDue) && direct.TryFactorise(equation.Factorised);
            hasFactorised |= isFresh;
            if (!isFresh && iterations >= MostIterations)
                break;
            if (!isFresh && isStuck)
                direct.GiveUp();

            iterations += Cycle(equation, size, target, hasFactorised);
            double before = size;
            size = Advance(equation, r, size);
            isStuck = direct.IsReady && !(size < LeastProgress * before);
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

    /// <summary>Takes the step, unless round-off has spoiled it, and returns the dual norm of the residual.</summary>
    private double Advance(Equation equation, TileVector r, double size)
    {
        equation.Space.Section.Multiply(equation.Form, step, product);
        product.SetTo(-1, product);
        product.Add(1, r);
        double next = Start(equation.Space, product);
        if (direct.IsReady && !(next < size))
            return Start(equation.Space, r);
        change.Add(1, step);
        r.SetTo(1, product);
        return next;
    }

    /// <summary>Sets the step to the best correction in a Krylov space, and returns the space's dimension.</summary>
    private int Cycle(Equation equation, double size, double target, bool hasFactorised)
    {
        long affordable = Memory / Math.Max(1, (direct.IsReady ? 3L : 2L) * change.Values.Length);
        bool isExact = hasFactorised && direct.IsReady;
        int length = isExact ? ShortestCycle : (int)Math.Clamp(affordable, ShortestCycle, LongestCycle);
        var least = new HessenbergLeastSquares(size);
        bool MayGoOn() => hasFactorised || !direct.IsDue;
        for (int k = 0; k < length && least.Residual > target && (k == 0 || MayGoOn()); k++)
        {
            if (direct.IsReady)
                direct.Solve(equation.Form, equation.IsAdjoint, basis[k].Residual, basis[k].Function, Direction(k));

            // Arnoldi's process, with the modified Gram–Schmidt method.
            TileVector next = Basis(k + 1).Residual;
            equation.Space.Section.Multiply(equation.Form, Direction(k), next);
            var column = new double[k + 2];
            for (int i = 0; i <= k; i++)
            {
                column[i] = next.Dot(basis[i].Function);
                next.Add(-column[i], basis[i].Residual);
            }

            column[k + 1] = Normalise(equation.Space, k + 1);
            least.AddColumn(column);
            direct.Charge(vectors: k + 1);
        }

        double[] weights = least.Solve();
        step.SetZero(change.Tiles);
        for (int k = 0; k < weights.Length; k++)
            step.Add(weights[k], Direction(k));
        return weights.Length;
    }

    /// <summary>The function that vₖ adds to the search.</summary>
    private TileVector Direction(int k)
    {
        if (!direct.IsReady)
            return basis[k].Function;
        if (k == directions.Count)
            directions.Add(new TileVector(tiling));
        return directions[k];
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

    /// <summary>A form in a space, and the one to factorise for it: itself, or its adjoint.</summary>
    private readonly record struct Equation(ISpace Space, ILeafOperator Form, ILeafOperator Factorised)
    {
        public bool IsAdjoint => Form != Factorised;
    }
}
