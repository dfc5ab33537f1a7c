namespace Frames;

/// <summary>
/// A problem has a solution only if its load vanishes on the null space: ∫f + ∮g = 0 where only the flux is given.
/// </summary>
internal static class CompatibilityCondition
{
    /// <summary>Loads that a user has written with eight digits balance to this share of their sizes.</summary>
    private const double Rounding = 1e-8;

    /// <summary>The share of the source's L² norm that its piecewise polynomial may miss without knowing.</summary>
    private const double SourceAccuracy = 1e-10;

    /// <summary>The H¹ norm of a function that is 1 on all but a root's rim, per √volume / width.</summary>
    private const double CutOffNorm = 5;

    /// <summary>For each root, the constant to subtract from the source so that the loads balance to round-off.</summary>
    /// <param name="forest">The tiles.</param>
    /// <param name="nullSpace">Where the loads must balance. With no such part, there are no constants either.</param>
    /// <param name="source">The volume load.</param>
    /// <param name="total">A tile's whole load.</param>
    /// <param name="fluxUncertainty">The error in the flux through a tile's faces, plus a share of its size.</param>
    /// <exception cref="ProblemException">They differ by more than their errors explain.</exception>
    public static double[] Offsets(
        Forest forest, NullSpace nullSpace, VolumeLoad source,
        Func<Tile, double> total, Func<Tile, double, double> fluxUncertainty)
    {
        var offsets = new double[nullSpace.Parts.Length == 0 ? 0 : forest.RootCount];
        foreach (Root[] part in nullSpace.Parts)
        {
            double[] loads = [.. part.Select(root => total(forest[root.Id]))];
            double imbalance = CompensatedSum.Of(loads);
            double volume = part.Sum(root => root.Volume);
            double width = part.Max(root => root.Box.ShortestSide);
            double sourceError = SourceAccuracy * Math.Sqrt(source.SquaredNorm) + CutOffNorm * source.Error / width;
            double fluxError = part.Sum(root => fluxUncertainty(forest[root.Id], Rounding));
            if (Math.Abs(imbalance) > Rounding * loads.Sum(Math.Abs) + fluxError + Math.Sqrt(volume) * sourceError)
            {
                throw new ProblemException(
                    "the Neumann data do not balance the source: ∫f + ∮g must be 0, "
                    + $"but the imbalance is {Words.Number(imbalance)}");
            }

            foreach (Root root in part)
                offsets[root.Id] = imbalance / volume;
        }

        return offsets;
    }
}
