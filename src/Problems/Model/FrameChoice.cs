namespace Frames.Problems;

/// <summary>What <see cref="Basis.Auto"/> chooses for the default method. The manual gives the same rule.</summary>
internal static class FrameChoice
{
    /// <summary>Square cells are wasted on a part, or a layer of the solution, that is this many times longer than thick.</summary>
    private const double Thin = 20;

    /// <summary>The same in terms of the diffusion, which stretches lengths by its root.</summary>
    private const double Anisotropic = 10;

    /// <param name="domain">The domain.</param>
    /// <param name="form">The equation.</param>
    /// <param name="load">Its right-hand side.</param>
    /// <param name="jumps">Where any data jump.</param>
    public static Basis For(Domain domain, WeakForm form, LoadData load, IReadOnlyList<Facet> jumps)
    {
        if (form.Order != 1 || form.Coefficients.Any(coefficient => coefficient.HasCurvedJumps))
            return Basis.BSplines;
        bool isStretched = !form.HasMixedTerms && form.Ellipticity.Anisotropy >= Anisotropic;
        bool wins = domain.Dimension == 3 || jumps.Count > 0 || isStretched || HasThinParts(domain) || HasLayers(domain, form)
            || load.HasRoughLines;
        return wins ? Basis.Polynomials : Basis.BSplines;
    }

    /// <summary>A gap between two lines through corners is as thin for a grid as a box would be.</summary>
    private static bool HasThinParts(Domain domain)
    {
        double longest = domain.Patches.Max(patch => patch.LongestSide);
        return Enumerable.Range(0, domain.Dimension).Any(axis =>
        {
            double[] lines = [.. domain.Patches.SelectMany(patch => new[] { patch[axis].Lower, patch[axis].Upper }).Distinct().Order()];
            return lines.Zip(lines.Skip(1)).Any(gap => Thin * (gap.Second - gap.First) < longest);
        });
    }

    /// <summary>A reaction makes layers of width √(a/c) along the boundary.</summary>
    private static bool HasLayers(Domain domain, WeakForm form)
    {
        double width = domain.Patches.Max(patch => patch.ShortestSide) / Thin;
        return form.Norm.VolumeTerms.Any(term =>
            term.Trial.Order == 0 && term.Coefficient.Size * width * width > form.Ellipticity.Least.Size);
    }
}
