namespace Frames.Adaptive;

/// <summary>What an iteration has done.</summary>
/// <param name="Gain">The squared norm of the change.</param>
/// <param name="Iterations">Its steps.</param>
internal readonly record struct Progress(double Gain, int Iterations)
{
    public static Progress operator +(Progress a, Progress b) => new(a.Gain + b.Gain, a.Iterations + b.Iterations);
}

/// <summary>How far an iteration is to lower the residual's dual norm: by a factor, but not below a floor.</summary>
internal readonly record struct Goal(double Reduction, double Floor = 0)
{
    public double From(double residual) => Math.Max(Reduction * residual, Floor);
}

/// <summary>An iteration for a problem's Galerkin equations in one space.</summary>
internal interface IGalerkinSolver
{
    /// <summary>Improves u, whose residual is r, and uses up r.</summary>
    Progress Solve(ISpace space, MeshProblem problem, TileVector u, TileVector r, Goal goal);

    /// <summary>The stopping rule's decision on the last result, which an iteration that can fail may overrule.</summary>
    SolverStatus? Review(SolverStatus? decision) => decision;
}
