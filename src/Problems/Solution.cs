using Frames.Adaptive;

namespace Frames.Problems;

/// <summary>An approximate solution, with the verdict on its accuracy. It is safe to read from several threads.</summary>
public sealed class Solution
{
    private readonly Domain domain;

    internal Solution(
        SolverStatus status, IReadOnlyList<SolverStep> history, SolverOptions options, Domain domain, FrameVector vector, Expansion function)
    {
        (Status, History, Options, this.domain, Vector, Function) = (status, history, options, domain, vector, function);
    }

    /// <summary>Whether the tolerance is met, or what stopped the solve.</summary>
    public SolverStatus Status { get; }

    /// <summary>The options with the program's choices filled in: tolerance, basis, order and moments.</summary>
    public SolverOptions Options { get; }

    /// <summary>One entry for each outer step. The last describes this solution.</summary>
    public IReadOnlyList<SolverStep> History { get; }

    /// <inheritdoc cref="SolverStep.Coefficients"/>
    public long Coefficients => History[^1].Coefficients;

    /// <inheritdoc cref="SolverStep.FinestLevel"/>
    public int FinestLevel => History[^1].FinestLevel;

    /// <inheritdoc cref="SolverStep.Energy"/>
    public double? Energy => History[^1].Energy;

    /// <inheritdoc cref="SolverStep.ErrorEstimate"/>
    public double ErrorEstimate => History[^1].ErrorEstimate;

    /// <inheritdoc cref="SolverStep.TrueError"/>
    public double? TrueError => History[^1].TrueError;

    /// <inheritdoc cref="SolverStep.Seconds"/>
    public double Seconds => History[^1].Seconds;

    /// <summary>The active elements, <see cref="Coefficients"/> in number. They are made as they are enumerated.</summary>
    public IEnumerable<FrameElement> Elements => FrameElement.Of(Vector);

    internal FrameVector Vector { get; }

    internal Expansion Function { get; }

    /// <summary>The value of the solution at a point of the domain or its boundary.</summary>
    /// <exception cref="ProblemException">The point lies outside the domain.</exception>
    public double ValueAt(params ReadOnlySpan<double> point)
    {
        ProblemCheck.RequireInside(domain, point, "the point");
        return Function.ValueAt(point);
    }
}
