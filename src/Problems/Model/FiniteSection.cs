using Frames.Adaptive;
using MathNet.Numerics.LinearAlgebra.Double;

namespace Frames.Problems;

/// <summary>
/// A problem's system G u = f on a finite set of frame elements, in plain vectors, for an iteration of your own.
/// The elements have unit energy but may be dependent, so G is singular; f lies in its range. Not safe for concurrent use.
/// </summary>
public sealed class FiniteSection
{
    /// <summary>Entries of G, whose diagonal is about 1, are round-off below this.</summary>
    private const double Negligible = 1e-14;

    /// <summary>The load's share of the solution's error, and the cells that its approximation may take for that.</summary>
    private const double LoadShare = 0.05;
    private const int MostCells = 200_000;

    private readonly Discretisation problem;
    private readonly IFrame frame;
    private readonly ICoordinates coordinates;
    private readonly MeshForm form;

    internal FiniteSection(Discretisation problem, Solution on)
    {
        this.problem = problem;
        TiledProblem tiled = problem.Tiled;
        if (tiled.Quadratic is not null)
            throw new ProblemException("navier-stokes is not linear, so it has no matrix");
        if (tiled.Boundary.Faces.Any(data => data.Face.Conductor is not null))
            throw new ProblemException("a section has no unknown for the potential of a floating boundary");
        frame = problem.MakeFrame();
        coordinates = (problem.HasSameBasis(on) ? frame.CoordinatesOf(on.Combination) : null) ?? throw new ProblemException(
            "the solution has other elements than this problem: its domain or the lines on which its data jump differ");
        Elements = [.. FrameElement.Of(coordinates.Elements)];

        double loadError = LoadShare * on.ErrorEstimate * Math.Sqrt(tiled.Form.Ellipticity.Least.Least);
        tiled.Load.Volume.Refine(loadError, MostCells);
        MeshProblem bound = tiled.On(coordinates.Mesh);
        form = bound.Operator;
        var load = new double[Size];
        coordinates.Load(bound, load);
        Load = load;
    }

    /// <summary>The number of unknowns.</summary>
    public int Size => coordinates.Size;

    /// <summary>The element of each unknown, with its coefficient in the solution that the section was taken on.</summary>
    public IReadOnlyList<FrameElement> Elements { get; }

    /// <summary>The right-hand side f. Elements that carry Dirichlet data are no unknowns, and have been moved here.</summary>
    public IReadOnlyList<double> Load { get; }

    /// <summary>Sets y = G x, exactly and in O(N), without forming G.</summary>
    /// <exception cref="ArgumentException">A length is not <see cref="Size"/>.</exception>
    public void Apply(ReadOnlySpan<double> x, Span<double> y)
    {
        RequireSize(y.Length, nameof(y));
        RequireSize(x.Length, nameof(x));
        coordinates.Multiply(form, x, y);
    }

    /// <summary>
    /// G as a matrix. It takes one product for each column, so it suits sections of some thousands of unknowns.
    /// </summary>
    public SparseMatrix ToMatrix()
    {
        double[] unit = new double[Size], column = new double[Size];
        List<(int, int, double)> nonzeros = [];
        for (int j = 0; j < Size; j++)
        {
            unit[j] = 1;
            Apply(unit, column);
            unit[j] = 0;
            for (int i = 0; i < Size; i++)
            {
                if (Math.Abs(column[i]) > Negligible)
                    nonzeros.Add((i, j, column[i]));
            }
        }

        return SparseMatrix.OfIndexed(Size, Size, nonzeros);
    }

    /// <summary>
    /// The function with these coefficients, and a cautious estimate of its error.
    /// The status is <see cref="SolverStatus.CoefficientLimit"/> unless the residual is round-off,
    /// since one step cannot calibrate the estimate.
    /// </summary>
    /// <exception cref="ArgumentException">The length is not <see cref="Size"/>.</exception>
    public Solution ToSolution(ReadOnlySpan<double> coefficients)
    {
        RequireSize(coefficients.Length, nameof(coefficients));
        Iterate iterate = coordinates.FunctionOf(coefficients);
        SolveControl control = problem.Configure(new SolveControl());
        var estimator = new ErrorEstimator(problem.Tiled, frame, control);
        ErrorEstimate estimate = estimator.Estimate(iterate, gain: null, earlier: []).Estimate;
        SolverStatus? status = new ConvergenceMonitor(problem.Tiled, control).Observe(iterate, estimate, iterations: 0);
        return problem.ToSolution(iterate, status ?? SolverStatus.CoefficientLimit, control);
    }

    private void RequireSize(int length, string name)
    {
        if (length != Size)
            throw new ArgumentException($"The section has {Size} unknowns, not {length}.", name);
    }
}
