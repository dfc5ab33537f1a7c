namespace Frames.Adaptive;

/// <summary>
/// An equation G u = f on ℓ₂, as the schemes see it. G is bounded, symmetric, positive semi-definite and boundedly
/// invertible on its range, which holds f. All norms are those of ℓ₂.
/// </summary>
/// <typeparam name="TVector">A finitely supported vector. No routine may change one once it is made.</typeparam>
public interface IAdaptiveOperator<TVector>
{
    /// <summary>The ends of the non-zero spectrum of G, which <see cref="SpectralBounds.Estimate"/> can find.</summary>
    SpectralBounds Spectrum { get; }

    /// <summary>The vector without entries.</summary>
    TVector Zero { get; }

    /// <summary>APPLY: a vector within the tolerance of G w.</summary>
    TVector Apply(TVector w, double tolerance);

    /// <summary>RHS: a vector within the tolerance of f.</summary>
    TVector Rhs(double tolerance);

    /// <summary>COARSE: a vector within the tolerance of w, with nearly the fewest entries.</summary>
    TVector Coarse(TVector w, double tolerance);

    /// <summary>A vector within the tolerance of f − G w. Implement it if one pass is cheaper than two.</summary>
    TVector Residual(TVector w, double tolerance) => Add(Rhs(tolerance / 2), -1, Apply(w, tolerance / 2));

    /// <summary>x + factor · y.</summary>
    TVector Add(TVector x, double factor, TVector y);

    /// <summary>The inner product.</summary>
    double Dot(TVector x, TVector y);
}

/// <summary>An equation whose unknowns belong to overlapping patches, as <see cref="Schwarz"/> needs it.</summary>
/// <typeparam name="TVector">A finitely supported vector.</typeparam>
public interface IPatchedOperator<TVector> : IAdaptiveOperator<TVector>
{
    /// <summary>The number of patches.</summary>
    int Patches { get; }

    /// <summary>A vector within the tolerance of those entries of G w that belong to a patch.</summary>
    TVector Apply(TVector w, double tolerance, int patch);

    /// <summary>A vector within the tolerance of those entries of f − G w that belong to a patch.</summary>
    TVector Residual(TVector w, double tolerance, int patch);

    /// <summary>The entries that a solve on a patch keeps: none of its own, and all that do not lie inside it.</summary>
    TVector Outside(TVector w, int patch);
}
