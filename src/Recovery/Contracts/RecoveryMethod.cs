namespace Frames.Recovery;

/// <summary>The algorithms. Each solves only some of the problems.</summary>
public enum RecoveryMethod
{
    /// <summary>The fastest method for the problem and the kind of operator.</summary>
    Auto,

    /// <summary>Iterative soft thresholding, for the penalised problem.</summary>
    Ista,

    /// <summary>Soft thresholding with thresholds that decrease to α, which keeps the early iterates sparse.</summary>
    DIsta,

    /// <summary>As <see cref="DIsta"/>, with products that are only as accurate as each step needs.</summary>
    AIsta,

    /// <summary>Adaptive inverse scale space, for basis pursuit and the penalised problem.</summary>
    Aiss,

    /// <summary>
    /// Orthogonal matching pursuit. It finds a sparse solution of A u = y, which need not have the least ℓ₁ norm.
    /// </summary>
    Omp,

    /// <summary>Projected steepest descent with a safeguarded step, for the ℓ₁ ball.</summary>
    ProjectedGradient,

    /// <summary>The projected iteration with a fixed step, for the ℓ₁ ball.</summary>
    ProjectedLandweber,
}
