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

    private readonly Discretisation problem;
    private readonly Frames.Section section;
    private readonly FrameVector given, input, output;
    private readonly IndexSet free;
    private readonly int[] entries;

    internal FiniteSection(Discretisation problem, Solution on)
    {
        Frame frame = problem.System.Frame;
        if (problem.System.Nonlinear is not null || !problem.Shares(on))
        {
            throw new ProblemException(problem.System.Nonlinear is not null ? "navier-stokes is not linear, so it has no matrix"
                : "the solution has other elements than this problem: its domain or the lines on which its data jump differ");
        }

        var tiles = new MeshBuilder(frame.Forest);
        FrameVector start = Transfer.To(on.Vector, frame, tiles);
        Mesh mesh = tiles.Build();
        if (problem.System.Misfit is BoundaryMisfit misfit)
            new BoundaryFit(frame, misfit).Improve(start, mesh);
        (this.problem, section, free) = (problem, new Frames.Section(frame), start.Set.Free);
        (given, input, output) = (start.On(start.Set.Lifting).On(start.Set), new FrameVector(free), new FrameVector(free));
        entries = [.. free.Masks.SelectMany((mask, block) => Enumerable.Range(0, frame.TileSize)
            .Where(entry => mask.Has(entry)).Select(entry => block * frame.TileSize + entry))];
        Elements = [.. FrameElement.Of(start.On(free))];

        problem.System.Load.Density.Refine(0.05 * on.ErrorEstimate, maxLeaves: 200_000, () => false);
        section.Plan(free, start.Set, mesh);
        section.Residual(problem.System.Load, given, output);
        Load = Array.ConvertAll(entries, entry => output.Values[entry]);
    }

    /// <summary>The number of unknowns.</summary>
    public int Size => entries.Length;

    /// <summary>The element of each unknown, with its coefficient in the solution that the section was taken on.</summary>
    public IReadOnlyList<FrameElement> Elements { get; }

    /// <summary>The right-hand side f. Elements that carry Dirichlet data are no unknowns, and have been moved here.</summary>
    public IReadOnlyList<double> Load { get; }

    /// <summary>Sets y = G x, exactly and in O(N), without forming G.</summary>
    /// <exception cref="ArgumentException">A length is not <see cref="Size"/>.</exception>
    public void Apply(ReadOnlySpan<double> x, Span<double> y)
    {
        RequireSize(y.Length, nameof(y));
        section.Multiply(Scatter(x), output);
        for (int i = 0; i < entries.Length; i++)
            y[i] = output.Values[entries[i]];
    }

    /// <summary>
    /// G as a matrix. It takes one product for each column, so it suits sections of some thousands of unknowns.
    /// </summary>
    public SparseMatrix ToMatrix()
    {
        (double[] unit, double[] column, List<(int, int, double)> nonzeros) = (new double[Size], new double[Size], []);
        for (int j = 0; j < Size; unit[j++] = 0)
        {
            unit[j] = 1;
            Apply(unit, column);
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
        FrameVector u = Scatter(coefficients).On(given.Set);
        u.Add(1, given);
        SolveControl control = problem.Configure(new SolveControl());
        var referee = new Referee(problem.System, control, new Preconditioner(problem.System, control));
        return problem.ToSolution(u, referee.Judge(u, section.Mesh, iterations: 0) ?? SolverStatus.CoefficientLimit, control);
    }

    private FrameVector Scatter(ReadOnlySpan<double> x)
    {
        RequireSize(x.Length, nameof(x));
        for (int i = 0; i < entries.Length; i++)
            input.Values[entries[i]] = x[i];
        return input;
    }

    private void RequireSize(int length, string name)
    {
        if (length != Size)
            throw new ArgumentException($"The section has {Size} unknowns, not {length}.", name);
    }
}
