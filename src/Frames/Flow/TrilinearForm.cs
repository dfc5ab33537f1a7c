namespace Frames;

/// <summary>The term weight · ∫ Dᵅu Dᵝw Dᵞv, with α, β and γ the derivatives along each axis.</summary>
internal sealed record ProductTerm(double Weight, int[] First, int[] Second, int[] Test);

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
}
