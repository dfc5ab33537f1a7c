namespace Frames.Recovery;

/// <summary>A real matrix A, known by its products. <see cref="LinearOperator"/> makes the usual kinds.</summary>
public interface ILinearOperator
{
    /// <summary>The number of data.</summary>
    int Rows { get; }

    /// <summary>The number of unknowns.</summary>
    int Columns { get; }

    /// <summary>Overwrites <paramref name="result"/> with A x. The two do not overlap.</summary>
    void Apply(ReadOnlySpan<double> x, Span<double> result);

    /// <summary>Overwrites <paramref name="result"/> with Aᵀ y. The two do not overlap.</summary>
    void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result);
}
