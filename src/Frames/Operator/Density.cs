namespace Frames;

/// <summary>The term weight · ∫ g v of a load or, given an axis, weight · ∫ g ∂v along it, for v zero on the boundary.</summary>
internal sealed record DensityTerm(PiecewisePolynomial Function, double Weight = 1, int? Axis = null);

/// <summary>
/// The distributed part of a load: a source, or the components of a force. Its errors are those in the dual norm.
/// </summary>
/// <param name="terms">The summands.</param>
/// <param name="scale">The dual norm per unit of the norm in which their functions measure themselves.</param>
internal sealed class Density(DensityTerm[] terms, double scale = 1)
{
    public DensityTerm[] Terms => terms;

    public double Scale => scale;

    /// <summary>The round-off that is left where the terms cancel each other, as those of a gradient do.</summary>
    public double Noise { get; init; }

    /// <inheritdoc cref="PiecewisePolynomial.Error"/>
    public double Error => scale * terms.Aggregate(0.0, (sum, term) => double.Hypot(sum, term.Function.Error));

    public double SquaredNorm => terms.Sum(term => term.Function.SquaredNorm);

    /// <summary>The most leaves of any term.</summary>
    public int Leaves => terms.Max(term => term.Function.Leaves);

    /// <inheritdoc cref="PiecewisePolynomial.Version"/>
    public int Version => terms.Sum(term => term.Function.Version);

    /// <inheritdoc cref="PiecewisePolynomial.Refine"/>
    public void Refine(double target, int maxLeaves, Func<bool> stop)
    {
        foreach (DensityTerm term in terms)
            term.Function.Refine(target / scale / Math.Sqrt(terms.Length), maxLeaves, stop);
    }
}
