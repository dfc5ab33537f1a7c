namespace Frames.Adaptive;

/// <summary>
/// An equation whose G need not be symmetric or definite, for <see cref="NormalRichardson"/>. G and its transpose have the
/// same kernel, and <see cref="IAdaptiveOperator{TVector}.Spectrum"/> bounds the singular values other than zero.
/// </summary>
/// <typeparam name="TVector">A finitely supported vector.</typeparam>
public interface INonsymmetricOperator<TVector> : IAdaptiveOperator<TVector>
{
    /// <summary>A vector within the tolerance of Gᵀ w.</summary>
    TVector ApplyTranspose(TVector w, double tolerance);
}
