using Frames.Adaptive;

namespace Frames.Problems;

/// <summary>
/// A capacitance or conductance matrix. An entry is the flow through one boundary while the Dirichlet or ambient value is 1 on
/// another, and all other data are 0.
/// </summary>
public sealed class Coupling
{
    private readonly string[] names;
    private readonly Flow[,] entries;

    internal Coupling(string[] names, Flow[,] entries, SolverStatus status)
    {
        this.names = names;
        this.entries = entries;
        Status = status;
    }

    /// <summary>The boundaries, in their order.</summary>
    public IReadOnlyList<string> Names => names;

    /// <summary>Whether every solve met the tolerance, or what stopped the first that did not.</summary>
    public SolverStatus Status { get; }

    /// <summary>An entry. It is infinite where two boundaries with Dirichlet data touch, and NaN if time ran out.</summary>
    /// <param name="through">The boundary whose flow it is.</param>
    /// <param name="driven">The boundary that has the value 1.</param>
    /// <exception cref="KeyNotFoundException">One of them is not among the <see cref="Names"/>.</exception>
    public double this[string through, string driven] => entries[IndexOf(through), IndexOf(driven)].Value;

    /// <summary>The estimated error of an entry. Null where that is not finite, or its solve was interrupted.</summary>
    /// <inheritdoc cref="this[string, string]"/>
    public double? ErrorOf(string through, string driven) =>
        entries[IndexOf(through), IndexOf(driven)] is (double value, double error) && double.IsFinite(value + error)
            ? error
            : null;

    private int IndexOf(string name) =>
        Array.IndexOf(names, name) is >= 0 and int index
            ? index
            : throw new KeyNotFoundException($"The matrix has no row '{name}'.");
}
