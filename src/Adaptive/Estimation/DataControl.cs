using static Frames.Adaptive.Constants;

namespace Frames.Adaptive;

/// <summary>Keeps the piecewise polynomials that stand in for the data a little more accurate than the iterate.</summary>
internal sealed class DataControl(TiledProblem problem, SolveControl control)
{
    /// <summary>The children of a cell in 3D.</summary>
    private const int CellsPerSplit = 8;

    /// <summary>
    /// The weight of a body of revolution vanishes on the axis, and counts as that at this share of the radius.
    /// </summary>
    private const double NearAxis = 0.01;

    private readonly VolumeLoad source = problem.Load.Volume;
    private readonly double leastWeight = problem.Tiling.Patches.Min(patch =>
        problem.Form.Measure.At(Math.Max(patch.Box[0].Lower, NearAxis * patch.Box[0].Upper)));

    private bool isStuck;

    /// <summary>
    /// What the coefficients and the boundary data add to the error. It depends on the iterate, so a pass sets it.
    /// </summary>
    public double CoefficientError { get; set; }

    /// <summary>The error in the energy norm due to all the approximations.</summary>
    public double Error => SourceError + CoefficientError + problem.Gauge.RoundingError;

    /// <summary>Whether the load may be a gradient for all that is known.</summary>
    public bool MayCancel { get; set; }

    /// <summary>Why the last refinement fell short, if it did.</summary>
    public SolverStatus? Obstacle => !isStuck ? null
        : CellsInUse + CellsPerSplit > CellLimit ? SolverStatus.CoefficientLimit
        : SolverStatus.RoundOff;

    private int CellsInUse => problem.VariableData.Select(data => data.Approximation.Leaves).Append(source.Cells).Max();

    private int CellLimit => MayCancel
        ? CellsForGradient
        : (int)Math.Clamp(control.MaxCoefficients / (problem.Tiling.TileSize / 4), FewestCells, MostCells);

    /// <summary>The energy norm of a function is at least this times its norm in Hᵗ.</summary>
    private double RootOfEllipticity => Math.Sqrt(problem.Form.Ellipticity.Least.Least * leastWeight);

    private double SourceError => source.Error / RootOfEllipticity;

    /// <summary>Refines a smooth source for an iterate with this error, as far as that is cheap.</summary>
    public void Polish(double error)
    {
        int cells = Math.Min(CellLimit, 2 * (source.Cells + CellsPerSplit));
        if (SourceError > SourceShare * error && source.Terms.All(term => term.Function.IsSmooth))
            source.Refine(SourceShare * error * RootOfEllipticity, cells);
    }

    /// <summary>The data with the largest error, and the place where most of it lies.</summary>
    public (string Name, double[] Place)? Worst()
    {
        PiecewisePolynomial? worst = SourceError >= CoefficientError
            ? source.Terms.Select(term => term.Function).MaxBy(function => function.Error)
            : problem.VariableData.Select(data => data.Approximation).MaxBy(Relative);
        return worst is null || problem.Gauge.RoundingError > Error / 2 ? null : (worst.Name, worst.WorstPlace);
    }

    /// <summary>Refines them for an iterate with this error.</summary>
    /// <param name="error">The error.</param>
    /// <param name="oscillation">
    /// What the mesh misses of them. A coefficient's own error shrinks with the tiles too, so it need not be far below that.
    /// </param>
    /// <exception cref="ProblemException">A coefficient or some boundary data have no finite integral.</exception>
    public void Refine(double error, double oscillation = 0)
    {
        source.Refine(SourceShare * error * RootOfEllipticity, CellLimit);
        isStuck = SourceError > SourceShare * error || problem.Gauge.RoundingError > error;
        error = Math.Max(error, oscillation);
        if (CoefficientError <= CoefficientShare * error)
            return;

        // How much each one's error counts depends on the solution, so those that are worst for their size go first.
        double factor = Math.Max(CoefficientHeadroom * CoefficientShare * error / CoefficientError, LargestDataStep);
        int version = problem.Version;
        foreach (PiecewisePolynomial data in problem.VariableData.Select(data => data.Approximation).OrderByDescending(Relative))
        {
            if (problem.Version == version || Relative(data) > AccurateData)
                data.Refine(factor * data.Error, CellLimit);
        }

        isStuck |= problem.Version == version;
        if (problem.VariableData.FirstOrDefault(data => data.Approximation.Diverges)?.Approximation is { } pole)
        {
            throw new ProblemException(
                $"{pole.Name} has no finite integral near {WatchedField.Place(pole.WorstPlace)}; keep it bounded there, "
                + "or if it is the 1/r of a body of revolution, leave it out and set axisymmetric = true");
        }
    }

    private static double Relative(PiecewisePolynomial data) => data.Error / Math.Sqrt(data.SquaredNorm + double.Epsilon);
}
