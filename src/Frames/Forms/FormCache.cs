namespace Frames;

/// <summary>
/// A weak form on the tiles of a tiling. It makes each tile's <see cref="TileForm"/> when first needed, and keeps it until a
/// coefficient changes. For one thread at a time; what <see cref="On(Mesh)"/> returns is for any number.
/// </summary>
internal sealed class FormCache(WeakForm form, Tiling tiling, TileCoefficients coefficients, WeightedGrams grams)
{
    private readonly OverlapCoupling coupling = new(form, tiling);
    private readonly List<LocalTerm> localTerms = [];
    private TileMap<TileForm?> known = new();
    private int version = form.Version;
    private MeshForm? lastBound;

    // The last tile form made, and what it was made of. Most tiles are just like the one before.
    private TileForm? last;
    private Term[] lastTerms = [];
    private LocalCoefficient[] lastLocals = [], locals = [];
    private (double X, double Y, double Z) lastWidths;

    /// <summary>Another form on the same tiles, which shares the projections of the coefficients.</summary>
    public FormCache Sibling(WeakForm other) => other == form ? this : new FormCache(other, tiling, coefficients, grams);

    /// <summary>The form on the leaves of a mesh, with the coefficients as they are now.</summary>
    public MeshForm On(Mesh mesh)
    {
        Update();
        if (lastBound?.Mesh == mesh)
            return lastBound;
        var leaves = new TileForm?[mesh.Count];
        for (int position = 0; position < leaves.Length; position++)
        {
            if (mesh.IsLeaf(position))
                leaves[position] = On(mesh[position]);
        }

        return lastBound = new MeshForm(tiling, mesh, leaves, grams.Eigenvalues, coupling.On(mesh));
    }

    /// <summary>The form on one tile, with the coefficients as they were at the last <see cref="Update"/>.</summary>
    public TileForm On(Tile tile) => known[tile] ??= Make(tile);

    /// <summary>Forgets the tiles' forms if a coefficient has changed.</summary>
    public void Update()
    {
        if (version == form.Version)
            return;
        version = form.Version;
        known = new();
        lastBound = null;
    }

    private TileForm Make(Tile tile)
    {
        Term[] terms = form.TermsOn(tile);
        if (locals.Length != terms.Length)
            locals = new LocalCoefficient[terms.Length];
        coefficients.On(form, terms, tile, locals);
        (double, double, double) widths = (Width(tile, 0), Width(tile, 1), Width(tile, 2));
        if (terms == lastTerms && widths == lastWidths && AreSame(locals, lastLocals))
            return last!;

        Deadline.Check();
        LocalCoefficient ellipticity = coefficients.On(form.Ellipticity.Least, tile);
        localTerms.Clear();
        for (int i = 0; i < terms.Length; i++)
        {
            if (locals[i].Values is [0])
                continue;

            // The entries of a full tensor may cancel down to its least eigenvalue.
            double scale = form.HasMixedTerms && form.IsPrincipal(terms[i]) ? ellipticity.Least : Math.Abs(locals[i].Least);
            localTerms.Add(new LocalTerm(terms[i], locals[i], scale, tile, grams));
        }

        last = new TileForm([.. localTerms])
        {
            Error = CoefficientError.Of(form, terms, locals, ellipticity, tile, tiling),
        };
        lastTerms = terms;
        lastWidths = widths;
        (lastLocals, locals) = (locals, lastLocals);
        return last;
    }

    private static bool AreSame(LocalCoefficient[] some, LocalCoefficient[] others)
    {
        for (int i = 0; i < some.Length; i++)
        {
            if (!ReferenceEquals(some[i], others[i]))
                return false;
        }

        return true;
    }

    private double Width(Tile tile, int axis) => axis < tiling.Dimension ? tile.Width(axis) : 0;
}
