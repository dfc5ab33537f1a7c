namespace Frames;

/// <summary>The coefficients on each tile, projected when first needed and kept until their approximation changes.</summary>
/// <param name="tiling">The tiles.</param>
/// <param name="accuracy">The relative error that a diffusion may be given for a cheaper product. It is counted.</param>
/// <param name="measure">Its weight is multiplied in here, so that nothing else on the tiles need know of it.</param>
internal sealed class TileCoefficients(Tiling tiling, double accuracy, Measure measure = default)
{
    /// <summary>
    /// A tensor stays definite under errors of this share of its least eigenvalue in the mean: the largest value of a
    /// tile's polynomial is at most 64 times its root mean square in 2D, and typically far less.
    /// </summary>
    private const double SafeShare = 0.01;

    private readonly CoefficientProjector projector = new(tiling, accuracy);
    private readonly Dictionary<Coefficient, Known> known = [];

    /// <summary>A coefficient of the domain.</summary>
    /// <param name="coefficient">The coefficient.</param>
    /// <param name="tile">The tile.</param>
    /// <param name="keepSign">Whether a positive coefficient must stay so, which its projection does not across a jump.</param>
    public LocalCoefficient On(Coefficient coefficient, Tile tile, bool keepSign = true) =>
        Weighted(Project(coefficient, tile, keepSign), tile, face: null);

    /// <summary>A flux or a Robin coefficient.</summary>
    public LocalCoefficient OnFace(Coefficient data, Tile tile, Face face) => Weighted(ValuesOnFace(data, tile), tile, face);

    /// <summary>The data of a face, without a weight. Few tiles need them, so they are not kept.</summary>
    public LocalCoefficient ValuesOnFace(Coefficient data, Tile tile) =>
        KnownOf(data).Constant ?? projector.Project(data, tile, host: null, keepSign: false);

    /// <summary>Writes the coefficients of some terms of a form.</summary>
    public void On(WeakForm form, Term[] terms, Tile tile, Span<LocalCoefficient> locals)
    {
        for (int i = 0; i < terms.Length; i++)
        {
            Term term = terms[i];
            locals[i] = term.Face is Face face ? OnFace(term.Coefficient, tile, face)
                : i > 0 && term.Coefficient == terms[i - 1].Coefficient ? locals[i - 1]
                : On(term.Coefficient, tile, keepSign: term.IsSquare);
        }

        if (form.HasMixedTerms)
            KeepDefinite(form, terms, tile, locals);
    }

    /// <summary>Entries that are projected one by one need not make a definite tensor. Their values at one point do.</summary>
    private void KeepDefinite(WeakForm form, Term[] terms, Tile tile, Span<LocalCoefficient> locals)
    {
        double allowed = SafeShare * On(form.Ellipticity.Least, tile).Least;
        bool isSafe = true;
        for (int i = 0; i < terms.Length; i++)
        {
            DataError error = locals[i].Error;
            bool isAccurate = !locals[i].ByCell && error.Oscillation + error.Quadrature <= allowed * allowed;
            isSafe &= isAccurate || !form.IsPrincipal(terms[i]);
        }

        for (int i = 0; i < terms.Length && !isSafe; i++)
        {
            if (form.IsPrincipal(terms[i]) && locals[i] is { ByCell: false, IsExactConstant: false })
                locals[i] = Weighted(ByCell(terms[i], tile), tile, face: null);
        }
    }

    private LocalCoefficient Project(Coefficient coefficient, Tile tile, bool keepSign)
    {
        Known cache = KnownOf(coefficient);
        if (cache.Constant is LocalCoefficient constant)
            return constant;
        if (cache.ByTile[tile] is LocalCoefficient local)
            return local;

        LocalCoefficient? above = tile.Parent is Tile parent ? cache.ByTile[parent] : null;
        return cache.ByTile[tile] = above is { IsExactConstant: true }
            ? above
            : projector.Project(coefficient, tile, above?.Host, keepSign && coefficient.Least >= 0);
    }

    private LocalCoefficient ByCell(Term term, Tile tile) =>
        projector.ByCell(term.Coefficient, tile, Project(term.Coefficient, tile, term.IsSquare));

    private LocalCoefficient Weighted(LocalCoefficient local, Tile tile, Face? face)
    {
        if (!measure.IsRevolved)
            return local;
        Interval radii = tile.Side(0);
        if (face?.Side is { Axis: 0, Upper: bool isUpper })
            radii = isUpper ? radii with { Lower = radii.Upper } : radii with { Upper = radii.Lower };
        return local.TimesRamp((measure.At(radii.Lower), measure.At(radii.Upper)));
    }

    private Known KnownOf(Coefficient coefficient)
    {
        if (known.TryGetValue(coefficient, out Known? cache) && cache.Version == coefficient.Version)
            return cache;
        LocalCoefficient? constant = coefficient.Constant is double value ? LocalCoefficient.Constant(value) : null;
        return known[coefficient] = new Known(coefficient.Version, constant, new TileMap<LocalCoefficient?>());
    }

    private sealed record Known(int Version, LocalCoefficient? Constant, TileMap<LocalCoefficient?> ByTile);
}
