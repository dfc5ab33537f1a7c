namespace Frames.Adaptive;

/// <summary>Why a solve ended. Only <see cref="Converged"/> means that the tolerance is met.</summary>
public enum SolverStatus
{
    /// <summary>The error estimate is within the tolerance.</summary>
    Converged,

    /// <summary>The time limit was reached.</summary>
    TimeLimit,

    /// <summary>The limit on coefficients was reached.</summary>
    CoefficientLimit,

    /// <summary>Double precision cannot resolve a smaller error.</summary>
    RoundOff,

    /// <summary>The error estimate stopped falling.</summary>
    Stalled,

    /// <summary>The caller cancelled the solve.</summary>
    Cancelled,

    /// <summary>The iteration does not contract: its step is too long, or its bounds are wrong.</summary>
    Diverged,

    /// <summary>Memory ran out, or the solve reached the default limit on coefficients where memory sets that.</summary>
    MemoryLimit,
}
