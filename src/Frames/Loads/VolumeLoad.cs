namespace Frames;

/// <summary>The term weight · ∫ g v of a load or, given an axis, weight · ∫ g ∂v along it, for v zero on the boundary.</summary>
internal sealed record LoadTerm(PiecewisePolynomial Function, double Weight = 1, int? Axis = null);

/// <summary>The distributed part of a load: a source, or the components of a force. Its errors are those in H⁻ᵗ.</summary>
internal sealed class VolumeLoad(params LoadTerm[] terms)
{
    public LoadTerm[] Terms => terms;

    /// <summary>The round-off, in the energy norm, that is left where the terms cancel, as those of a gradient do.</summary>
    public double Noise { get; init; }

    /// <inheritdoc cref="PiecewisePolynomial.Error"/>
    public double Error => terms.Aggregate(0.0, (sum, term) => double.Hypot(sum, term.Function.Error));

    public double SquaredNorm => terms.Sum(term => term.Function.SquaredNorm);

    /// <summary>The most cells of any term.</summary>
    public int Cells => terms.Select(term => term.Function.Leaves).DefaultIfEmpty().Max();

    /// <inheritdoc cref="PiecewisePolynomial.Version"/>
    public int Version => terms.Sum(term => term.Function.Version);

    /// <inheritdoc cref="PiecewisePolynomial.Refine"/>
    public void Refine(double target, int maxLeaves)
    {
        foreach (LoadTerm term in terms)
            term.Function.Refine(target / Math.Sqrt(terms.Length), maxLeaves);
    }
}
