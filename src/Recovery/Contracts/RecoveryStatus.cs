namespace Frames.Recovery;

/// <summary>Why a solver ended. Only <see cref="Converged"/> means that the problem is solved.</summary>
public enum RecoveryStatus
{
    /// <summary>The optimality residual is within the tolerance.</summary>
    Converged,

    /// <summary>The limit on iterations was reached.</summary>
    IterationLimit,

    /// <summary>The time limit was reached.</summary>
    TimeLimit,

    /// <summary>The caller cancelled the solve.</summary>
    Cancelled,

    /// <summary>In double precision the method makes no more progress.</summary>
    RoundOff,

    /// <summary>A u = y has no solution. The result is a least-squares solution.</summary>
    Infeasible,

    /// <summary>The iterates overflow.</summary>
    Diverged,
}
