namespace Frames.Recovery;

/// <summary>The W of a change of variables u = W z. It changes the speed of an iteration, and never the solution.</summary>
public enum Preconditioner
{
    /// <summary>W scales the columns to equal length.</summary>
    Diagonal,

    /// <summary>W is the identity.</summary>
    None,

    /// <summary>
    /// W makes the columns of each block orthonormal. That iteration has a slightly different limit,
    /// so the diagonal one takes over from there.
    /// </summary>
    Block,
}
