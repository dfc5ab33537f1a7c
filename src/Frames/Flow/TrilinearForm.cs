namespace Frames;

/// <summary>A form c(u, w, v) with constant coefficients. An equation's quadratic term is N(u) = c(u, u, ·).</summary>
internal sealed class TrilinearForm(IEnumerable<ProductTerm> terms)
{
    /// <summary>
    /// ∫ (v·∇)v · curl φ for v = curl ψ, which is ∫ Δψ (ψ_y φₓ − ψₓ φ_y). It vanishes for φ = ψ at every point, so
    /// convection does no work, whatever the round-off.
    /// </summary>
    public static TrilinearForm Convection { get; } = new(
        from second in (int[][])[[2, 0], [0, 2]]
        from term in (ProductTerm[])[new(1, second, [0, 1], [1, 0]), new(-1, second, [1, 0], [0, 1])]
        select term);

    public ProductTerm[] Terms { get; } = [.. terms];

    /// <exception cref="ProblemException">The form cannot be integrated on this frame.</exception>
    public void Check(Frame frame)
    {
        if (Terms.Length is 0 or > 100 || !Terms.All(term => double.IsFinite(term.Weight)))
            throw new ProblemException("a quadratic term needs 1 to 100 products, each with a finite weight");
        foreach (IReadOnlyList<int> orders in Terms.SelectMany(term => new[] { term.First, term.Second, term.Test }))
        {
            if (orders.Count != frame.Dimension || orders.Min() < 0 || orders.Sum() > frame.Form.Order)
            {
                throw new ProblemException($"a product has the derivatives [{string.Join(", ", orders)}], but needs a number for "
                    + $"each of {frame.Dimension} axes, and {frame.Form.Order} at most in all");
            }
        }

        if (!frame.Matching)
        {
            string cause = frame.Family.Need == GridNeed.Nested
                ? "is not possible for corners this close"
                : "on this domain only the b-splines basis has";
            throw new ProblemException("a nonlinear equation needs one grid for all patches, which " + cause);
        }
    }
}
