namespace Frames;

/// <summary>A form c(u, w, v) with constant coefficients. An equation's quadratic term is N(u) = c(u, u, ·).</summary>
internal sealed class TrilinearForm(IEnumerable<ProductTerm> terms)
{
    private const int MostTerms = 100;

    /// <summary>
    /// ∫ (v·∇)v · curl φ for v = curl ψ, which is ∫ Δψ (ψ_y φₓ − ψₓ φ_y). It vanishes for φ = ψ at every point, so
    /// convection does no work, whatever the round-off.
    /// </summary>
    public static TrilinearForm Convection { get; } = new(
        from second in (int[][])[[2, 0], [0, 2]]
        from term in (ProductTerm[])[new(1, second, [0, 1], [1, 0]), new(-1, second, [1, 0], [0, 1])]
        select term);

    public ProductTerm[] Terms { get; } = [.. terms];

    /// <exception cref="ProblemException">The form cannot be integrated on these tiles.</exception>
    public void Check(Tiling tiling)
    {
        if (Terms.Length is 0 or > MostTerms || !Terms.All(term => double.IsFinite(term.Weight)))
            throw new ProblemException($"a quadratic term needs 1 to {MostTerms} products, each with a finite weight");
        foreach (IReadOnlyList<int> orders in Terms.SelectMany(term => new[] { term.First, term.Second, term.Test }))
        {
            if (orders.Count != tiling.Dimension || orders.Min() < 0 || orders.Sum() > tiling.Reference.EnergyOrder)
            {
                throw new ProblemException($"a product has the derivatives [{string.Join(", ", orders)}], but needs a number for "
                    + $"each of {tiling.Dimension} axes, and {tiling.Reference.EnergyOrder} at most in all");
            }
        }

        // A product needs all of a function on one tile.
        tiling.RequireOneGrid("a nonlinear equation needs");
    }
}
