namespace Frames.Recovery;

/// <summary>A map K whose values and derivative K′ are Lipschitz continuous on bounded sets.</summary>
public interface INonlinearOperator
{
    /// <summary>The number of data.</summary>
    int Rows { get; }

    /// <summary>The number of unknowns.</summary>
    int Columns { get; }

    /// <summary>
    /// Whether the evaluations can trade accuracy for speed. If not, they are always asked for an accuracy of 0.
    /// </summary>
    bool IsInexact => false;

    /// <summary>Overwrites <paramref name="result"/> with a vector within <paramref name="accuracy"/> of K(u), in ℓ₂.</summary>
    void Apply(ReadOnlySpan<double> u, Span<double> result, double accuracy);

    /// <summary>
    /// Overwrites <paramref name="result"/> with a vector within <paramref name="accuracy"/> of K′(u)ᵀw, in ℓ₂.
    /// </summary>
    void ApplyDerivativeAdjoint(ReadOnlySpan<double> u, ReadOnlySpan<double> w, Span<double> result, double accuracy);
}
