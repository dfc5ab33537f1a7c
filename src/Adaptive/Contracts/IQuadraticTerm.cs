namespace Frames.Adaptive;

/// <summary>
/// The term N(u) = A₁(u, u) of an equation G u + N(u) = f, where A₁ is bilinear and has its values in the range of G.
/// </summary>
/// <typeparam name="TVector">A finitely supported vector.</typeparam>
public interface IQuadraticTerm<TVector>
{
    /// <summary>
    /// A number b with |A₁(u, v)·w| ≤ b |u| |v| |w| in the norm of <see cref="FixedPoint"/>; null if none is known.
    /// </summary>
    double? Bound { get; }

    /// <summary>A vector within the tolerance of N(w), in ℓ₂.</summary>
    TVector Apply(TVector w, double tolerance);
}
