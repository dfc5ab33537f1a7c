namespace Frames.Adaptive;

/// <summary>An earlier solution, carried into a new problem's frame.</summary>
/// <param name="U">The function there.</param>
/// <param name="Error">The error to expect in its space.</param>
internal sealed record WarmStart(Iterate U, double Error)
{
    /// <summary>
    /// An estimate is trusted only after it has fallen for two steps, so the start gives up this many times its error.
    /// That also keeps the mesh of a time loop from only ever growing.
    /// </summary>
    private const double Coarsening = 3;

    /// <summary>
    /// The new solution may be this many times smaller than the old, and the start still be coarse enough for it.
    /// </summary>
    private const double Shrinking = 3;

    /// <summary>Parts below this share of the norm may be round-off.</summary>
    private const double RoundOff = 3e-11;

    /// <summary>The start takes at most one in so many of the coefficients allowed: their mesh carries many more.</summary>
    private const int Room = 8;

    /// <summary>The start, or null if the frame has other elements, or if zero is the better guess.</summary>
    public static WarmStart? From(ICombination earlier, SolverStep last, TiledProblem problem, IFrame frame, SolveControl control)
    {
        double wanted = Math.Max(control.Tolerance.Target(last.Norm / Shrinking), RoundOff * last.Norm);
        double error = Coarsening * Math.Max(last.ErrorEstimate, wanted);
        return frame.Adopt(earlier, error, control.MaxCoefficients / Room) is Iterate u && !IsWorseThanZero(u, problem)
            ? new WarmStart(u, error)
            : null;
    }

    /// <summary>Both the misfit on the boundary and the negative energy are a squared error, up to a constant.</summary>
    private static bool IsWorseThanZero(Iterate u, TiledProblem problem)
    {
        var other = new TileVector(problem.Tiling);
        if (problem.Boundary.IsHomogeneous)
            return !problem.MayLoseCoercivity && problem.On(u.Space.Mesh).Residual(u.Space.Section, u.Vector, other) <= 0;
        other.SetZero(u.Space.Tiles);
        return problem.SquaredMisfit(u) >= problem.SquaredMisfit(u with { Vector = other });
    }
}
