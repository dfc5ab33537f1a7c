namespace Frames;

/// <summary>
/// The squared error in the energy norm that inexact coefficients on one tile cause, per unit of the solution's size there.
/// An error δ in the term ∫ c Dᵅu Dᵝv is a load δ Dᵅu on Dᵝv, and its dual norm gains a length for each order that β lacks.
/// </summary>
/// <param name="PerEnergy">For the principal part, by the tile's energy.</param>
/// <param name="PerSlope">For the terms with a derivative of u, by ∫ Σ (∂ᵗu)² over the axes.</param>
/// <param name="PerValue">For the terms with u itself, by ∫ u².</param>
internal sealed record CoefficientError(DataError PerEnergy, DataError PerSlope, DataError PerValue)
{
    /// <summary>What a projection of degree 7 misses has vanishing moments, and acts over this share of the tile.</summary>
    private const double ShareOfTile = 1.0 / 16;

    /// <summary>
    /// The cells' values have no such moments, and their error acts over the root of this share of the tile's width times the
    /// domain's. Fitted.
    /// </summary>
    private const double ShareOfDomain = 1.0 / 50;

    public bool HasOscillation => (PerEnergy + PerSlope + PerValue).Oscillation > 0;

    /// <summary>The error for some terms of a form, or null if their coefficients are exact.</summary>
    public static CoefficientError? Of(
        WeakForm form, Term[] terms, ReadOnlySpan<LocalCoefficient> locals, LocalCoefficient ellipticity,
        Tile tile, Tiling tiling)
    {
        DataError perEnergy = default, perSlope = default, perValue = default;
        for (int i = 0; i < terms.Length; i++)
        {
            Term term = terms[i];
            LocalCoefficient local = locals[i];
            if (local.Error == default)
                continue;
            if (form.IsPrincipal(term))
            {
                // A coefficient's relative error is the share of the energy that is in question, whatever the contrast.
                // So one that several terms share counts once.
                double meanSquare = (form.HasMixedTerms ? ellipticity : local).MeanSquare + local.Error.Oscillation;
                if (i == 0 || term.Coefficient != terms[i - 1].Coefficient)
                    perEnergy += local.HiddenContrast / meanSquare * local.Error;
                continue;
            }

            int lengths = 2 * (form.Order - term.Test.Order) - (term.Face is null ? 0 : 1);
            double weight = term.Weight * term.Weight * Math.Pow(ActingLength(local, tile, tiling, term.Face),
                lengths) / ellipticity.Least;
            if (term.Face is Face face)
                weight /= tile.Width(face.Side.Axis);
            if (term.Trial.Order == 0)
                perValue += weight * local.Error;
            else
                perSlope += weight * local.Error;
        }

        return perEnergy + perSlope + perValue == default ? null : new CoefficientError(perEnergy, perSlope, perValue);
    }

    /// <summary>The length over which the error in a coefficient acts, or in one or a flux on a face.</summary>
    public static double ActingLength(LocalCoefficient local, Tile tile, Tiling tiling, Face? face)
    {
        double width = 0;
        for (int axis = 0; axis < tiling.Dimension; axis++)
            width = axis == face?.Side.Axis && tiling.Dimension > 1 ? width : Math.Max(width, tile.Width(axis));
        return local.ByCell ? Math.Sqrt(ShareOfDomain * width * tiling.Width) : ShareOfTile * width;
    }
}
