using Frames.Adaptive;

namespace Frames.Problems;

/// <summary>An approximate solution, with its status and its error estimate. It is safe to read from several threads.</summary>
public sealed class Solution
{
    private readonly Findings findings;

    internal Solution(
        SolverStatus status, IReadOnlyList<SolverStep> history, SolverOptions options,
        Domain domain, ICombination combination, Expansion function, Findings findings)
    {
        this.findings = findings;
        Status = status;
        History = history;
        Options = options;
        Domain = domain;
        Combination = combination;
        Function = function;
    }

    /// <summary>Whether the tolerance is met, or what stopped the solve.</summary>
    public SolverStatus Status { get; }

    /// <summary>The options with the program's choices filled in: tolerance, basis, order and moments.</summary>
    /// <remarks>A solve that was stopped early in its set-up has chosen only the tolerance.</remarks>
    public SolverOptions Options { get; }

    /// <summary>One entry for each outer step. The last describes this solution.</summary>
    public IReadOnlyList<SolverStep> History { get; }

    /// <inheritdoc cref="SolverStep.Coefficients"/>
    public long Coefficients => History[^1].Coefficients;

    /// <inheritdoc cref="SolverStep.FinestLevel"/>
    public int FinestLevel => History[^1].FinestLevel;

    /// <inheritdoc cref="SolverStep.Energy"/>
    public double? Energy => History[^1].Energy;

    /// <inheritdoc cref="SolverStep.Norm"/>
    public double Norm => History[^1].Norm;

    /// <inheritdoc cref="SolverStep.ErrorEstimate"/>
    public double ErrorEstimate => History[^1].ErrorEstimate;

    /// <inheritdoc cref="SolverStep.TrueError"/>
    public double? TrueError => History[^1].TrueError;

    /// <summary>The wall time of the whole solve, also of a step that was cut short, but without the true error's.</summary>
    public double Seconds { get; internal set; }

    /// <summary>The least value and its place. It is −∞ at a point sink in 2D or 3D.</summary>
    public Extremum Minimum => findings.Range.Item1;

    /// <summary>The greatest value and its place. It is +∞ at a point source in 2D or 3D.</summary>
    public Extremum Maximum => findings.Range.Item2;

    /// <summary>The flow and other figures for each name among the boundary conditions, in their order.</summary>
    public IReadOnlyDictionary<string, BoundaryResult> Boundaries => findings.Boundaries;

    /// <summary>The figures for each name among the regions that are no voids, in their order.</summary>
    public IReadOnlyDictionary<string, RegionResult> Regions => findings.Regions;

    /// <summary>Where the energy is infinite. The norm, the estimate and the true error hold outside these.</summary>
    public IReadOnlyList<Neighbourhood> Neighbourhoods { get; internal init; } = [];

    /// <summary>What in the problem has no effect, and so is likely a mistake.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>
    /// The active elements, <see cref="Coefficients"/> in number. They are made as they are enumerated. Unless u is zero on the
    /// boundary, their sum may differ from the solution by a constant.
    /// </summary>
    public IEnumerable<FrameElement> Elements => FrameElement.Of(Combination.Elements);

    internal Domain Domain { get; }

    internal ICombination Combination { get; }

    internal Expansion Function { get; }

    /// <summary>What files hold. The first is what pictures show, and decides how finely files are sampled.</summary>
    internal IReadOnlyList<Quantity> Quantities => IsFlow
        ? [Quantity.Velocity, Quantity.Value("stream_function"), Quantity.Vorticity]
        : [Quantity.Value("u"), Quantity.Gradient(Domain.Dimension)];

    internal bool IsFlow { get; init; }

    /// <summary>The parts of its error estimate, which tell why it is no smaller.</summary>
    internal ErrorEstimate? Estimate { get; init; }

    /// <summary>What messages call a coefficient that jumps along a curve, if there is one.</summary>
    internal string? CurvedJump { get; init; }

    /// <summary>Whether it is a <see cref="BlankSolution"/>.</summary>
    internal bool IsBlank => Combination is BlankSolution;

    /// <summary>
    /// Lets a solution be the source, a coefficient or boundary data of another problem; see <see cref="ToField"/>.
    /// </summary>
    public static implicit operator Field(Solution solution) => solution.ToField();

    /// <summary>The solution as a function of position, which is zero outside its domain.</summary>
    public Field ToField() => new ExpansionField(Function);

    /// <summary>The value of the solution at a point of the domain or its boundary.</summary>
    /// <exception cref="ProblemException">The point lies outside the domain.</exception>
    public double ValueAt(params ReadOnlySpan<double> point)
    {
        ProblemCheck.RequireInside(Domain, point, "the point");
        return Function.ValueAt(point);
    }

    /// <summary>A flow's velocity (ψ_y, −ψₓ) at a point. <see cref="ValueAt"/> gives its stream function ψ.</summary>
    /// <exception cref="ProblemException">The point lies outside the domain, or the domain is not plane.</exception>
    public (double X, double Y) VelocityAt(double x, double y)
    {
        ProblemCheck.RequireInside(Domain, [x, y], "the point");
        Span<double> gradient = stackalloc double[2];
        Evaluate([x, y], [], gradient);
        return (gradient[1], 0 - gradient[0]);
    }

    /// <summary>
    /// Values and gradients at many points, which are NaN outside the domain. Where one jumps, as on a slit, it is the limit
    /// from one side.
    /// </summary>
    /// <param name="points">The coordinates, point after point: x₀, y₀, x₁, y₁, … in 2D.</param>
    /// <param name="values">Receives one number a point; empty if not wanted.</param>
    /// <param name="gradients">Receives the gradients, laid out like the points; empty if not wanted.</param>
    /// <exception cref="ArgumentException">The lengths do not agree.</exception>
    public void Evaluate(ReadOnlySpan<double> points, Span<double> values, Span<double> gradients = default)
    {
        int dimension = Domain.Dimension, count = points.Length / dimension;
        if (points.Length % dimension != 0)
            throw new ArgumentException($"{points.Length} coordinates do not make points in {dimension}D.", nameof(points));
        if (!values.IsEmpty && values.Length != count)
            throw new ArgumentException($"There are {count} points, but room for {values.Length} values.", nameof(values));
        if (!gradients.IsEmpty && gradients.Length != points.Length)
            throw new ArgumentException($"The gradients are {points.Length} numbers, not {gradients.Length}.", nameof(gradients));

        ReadOnlySpan<Derivative> wanted = Derivative.ValueAndGradient(gradients.IsEmpty ? 0 : dimension);
        Span<double> results = stackalloc double[wanted.Length];
        for (int i = 0; i < count; i++)
        {
            ReadOnlySpan<double> point = points.Slice(i * dimension, dimension);
            if (!Function.TryEvaluate(point, wanted, results) || (IsBlank && !Domain.Contains(point)))
                results.Fill(double.NaN);
            if (!values.IsEmpty)
                values[i] = results[0];
            for (int axis = 0; axis < results.Length - 1; axis++)
                gradients[i * dimension + axis] = results[axis + 1];
        }
    }

    /// <summary>The integral of the solution, exact to round-off. An axisymmetric one is over the whole body.</summary>
    /// <param name="region">Restricts it to the part of the domain in this box.</param>
    /// <exception cref="ProblemException">The box differs from the domain in dimension.</exception>
    public double Integral(Box? region = null) => Integrals.Of(Function, Checked(region));

    /// <summary>
    /// The integral of an expression in the position, the solution and its gradient, by Gauss's rule between the knots.
    /// It is exact to round-off for u², |∇u|² and their products with a cubic polynomial.
    /// </summary>
    /// <param name="integrand">The expression. It is called on this thread only.</param>
    /// <param name="region">Restricts it to the part of the domain in this box.</param>
    /// <exception cref="ProblemException">The box differs from the domain in dimension.</exception>
    public double Integrate(Integrand integrand, Box? region = null)
    {
        ArgumentNullException.ThrowIfNull(integrand);
        return Integrals.Of(Function, integrand, Checked(region));
    }

    /// <summary>
    /// Writes the solution, its gradient and the level of refinement, sampled finely only where the solution needs it.
    /// A file that is there is replaced atomically.
    /// </summary>
    /// <param name="path">A name that ends in <c>.vtu</c>, for ParaView, or in <c>.csv</c>.</param>
    /// <exception cref="ProblemException">The extension is another, or the file cannot be written.</exception>
    public void Save(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        Action<SampleGrid, Stream> write = Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".vtu" => VtuFile.Write,
            ".csv" => CsvFile.Write,
            _ => throw AtomicFile.Fault(path, "the name must end in .vtu or .csv"),
        };
        AtomicFile.Write(path, stream => write(Sample(), stream));
    }

    /// <summary>The flow through a named boundary, without the cost of its other figures.</summary>
    internal Flow FlowThrough(string name) => findings.Flows?.GetValueOrDefault(name) ?? Flow.Unknown;

    /// <inheritdoc cref="Findings.Settle"/>
    internal void Settle() => findings.Settle();

    /// <summary>The quantities on a grid that follows them.</summary>
    internal SampleGrid Sample() => new(Function, Quantities, Coefficients);

    private Box? Checked(Box? region) => region is null || region.Dimension == Domain.Dimension
        ? region
        : throw new ProblemException($"the region has {region.Dimension} axes, but the domain has {Domain.Dimension}");
}
