namespace Frames.Recovery;

/// <summary>What a solver found. Whatever the status, every figure belongs to <see cref="Solution"/>.</summary>
public sealed record RecoveryResult
{
    internal RecoveryResult()
    {
    }

    /// <summary>Why the solver ended.</summary>
    public RecoveryStatus Status { get; internal init; }

    /// <summary>The last iterate u.</summary>
    public IReadOnlyList<double> Solution { get; internal init; } = [];

    /// <summary>The number of entries of u that are not exactly zero.</summary>
    public int Nonzeros => Solution.Count(entry => entry != 0);

    /// <summary>The value at u of the functional that the problem minimises.</summary>
    public double Objective { get; internal init; }

    /// <summary>How far u is from meeting the optimality conditions, in a measure that does not depend on the units.</summary>
    public double Optimality { get; internal init; }

    /// <summary>The steps or events of the method.</summary>
    public int Iterations { get; internal init; }

    /// <summary>Wall time, with set-up.</summary>
    public double Seconds { get; internal init; }
}
