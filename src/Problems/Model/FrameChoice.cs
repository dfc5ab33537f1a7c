namespace Frames.Problems;

/// <summary>What <see cref="Basis.Auto"/> chooses for the default method. The manual gives the same rule.</summary>
internal static class FrameChoice
{
    /// <summary>
    /// Square cells are wasted on a patch, or a layer of the solution, that is this many times longer than thick.
    /// </summary>
    private const double Thin = 20;

    /// <summary>
    /// From this ratio of its diagonal entries on, a diffusion stretches an axis more than square cells can bear.
    /// </summary>
    private const double Anisotropic = 10;

    /// <summary>Beyond so many patches, one grid through all their corners is mostly waste.</summary>
    private const int ManyPatches = 12;

    /// <param name="domain">The domain.</param>
    /// <param name="form">The equation.</param>
    /// <param name="load">Its right-hand side.</param>
    /// <param name="hasJumps">Whether any data jump along the axes.</param>
    public static Basis For(Domain domain, WeakForm form, LoadData load, bool hasJumps)
    {
        double anisotropy = form.Ellipticity.Anisotropy;
        bool isOblique = form.Coefficients.Any(coefficient => coefficient.HasCurvedJumps)
            || (form.HasMixedTerms && anisotropy >= Anisotropic && domain.Dimension == 2);
        if (form.Order != 1 || isOblique)
            return Basis.BSplines;
        bool hasRoughLines = load.HasRoughLines || form.Ellipticity.Least is { Constant: null, Approximation.HasSlivers: true };
        bool hasBarriers = hasJumps || form.Coefficients.Any(coefficient => coefficient.DipContrast > 1);
        bool isPlain = domain.Dimension < 3 && !hasBarriers && !hasRoughLines && anisotropy < Anisotropic
            && domain.Patches.Count <= ManyPatches && !HasThinParts(domain) && !HasLayers(domain, form);
        return isPlain && domain.Seams.Length == 0 ? Basis.BSplines : Basis.Polynomials;
    }

    /// <summary>Only B-splines and polynomials have elements that cross a seam.</summary>
    /// <exception cref="ProblemException">The domain is periodic, and the resolved options ask for others.</exception>
    public static void RequireSeams(Domain domain, SolverOptions options)
    {
        bool canJoin = options is { Basis: Basis.BSplines or Basis.Polynomials, Method: Method.Auto or Method.Uniform };
        if (domain.Seams.Length > 0 && !canJoin)
        {
            throw new ProblemException(
                "periodic axes need the b-splines basis or polynomials, and the method auto or uniform: "
                + "the wavelet bases and the papers' schemes cannot join the ends");
        }
    }

    private static bool HasThinParts(Domain domain) =>
        domain.Patches.Max(patch => patch.LongestSide) > Thin * domain.Patches.Min(patch => patch.ShortestSide);

    /// <summary>
    /// A reaction makes layers of width √(a/c) along the boundary, and convection those of width a/b. A negative reaction makes
    /// waves on that scale, which polynomials resolve with fewer coefficients, and factorise with far narrower fronts.
    /// </summary>
    private static bool HasLayers(Domain domain, WeakForm form)
    {
        double thin = domain.Patches.Max(patch => patch.ShortestSide) / Thin;
        double Strength(Term term) => term.Coefficient.Size * (term.IsSquare ? thin * thin : thin);
        return domain.Dimension > 1
            && form.VolumeTerms.Any(term => !form.IsPrincipal(term) && Strength(term) > form.Ellipticity.Least.Size);
    }
}
