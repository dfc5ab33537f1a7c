namespace Frames.Problems;

/// <summary>The figures for the boundary conditions of one name.</summary>
public sealed record BoundaryResult
{
    internal BoundaryResult(Extremum minimum, Extremum maximum)
    {
        Minimum = minimum;
        Maximum = maximum;
    }

    /// <summary>
    /// ∮ (a∇u)·n with n outwards, so it is positive where heat enters. It is infinite beside a jump in the Dirichlet data, and
    /// NaN between two jumps of opposite signs. Null for a plate or a flow, and if the run had no time left for it.
    /// </summary>
    public double? Flow { get; internal init; }

    /// <summary>The estimated error of the flow. Null where the flow is not finite, or the run was interrupted.</summary>
    public double? FlowError { get; internal init; }

    /// <summary>Its area in 3D and on a body of revolution, its length in 2D, and its number of points in 1D.</summary>
    public double Area { get; internal init; }

    /// <summary>The mean of u; NaN if later conditions leave it no area.</summary>
    public double Mean { get; internal init; }

    /// <summary>The least value of u, and its place.</summary>
    public Extremum Minimum { get; }

    /// <summary>The greatest value of u, and its place.</summary>
    public Extremum Maximum { get; }
}
