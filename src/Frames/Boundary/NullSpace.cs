namespace Frames;

/// <summary>
/// The functions that a form cannot tell from zero: the constants on each connected part of the domain where only the flux
/// is given and no term has u itself. The solution is taken with mean zero there.
/// </summary>
internal sealed class NullSpace
{
    private readonly Tiling tiling;

    /// <exception cref="ProblemException">There is such a part, and the form is not symmetric.</exception>
    public NullSpace(Tiling tiling, WeakForm form, BoundaryData boundary, TileCoefficients coefficients)
    {
        this.tiling = tiling;
        bool IsNonzero(Term term, Tile tile) =>
            term.Face is not null || coefficients.On(term.Coefficient, tile, term.IsSquare).Values.AsSpan().ContainsAnyExcept(0);
        bool IsAnchored(Root root) => root.Faces.Exists(face => face.IsEssential)
            || form.TermsOn(tiling.Forest[root.Id]).Any(term => term.Trial.Order == 0 && IsNonzero(term, tiling.Forest[root.Id]));

        IEnumerable<Root> candidates = boundary.IsBuiltIn ? [] : tiling.Forest.Roots;
        Parts = [.. from root in candidates
                    group root by root.Component into part
                    where !part.Any(IsAnchored)
                    select part.ToArray()];
        if (Parts.Length > 0 && !form.IsSymmetric)
        {
            throw new ProblemException(
                "with convection, some part of the boundary needs Dirichlet or Robin data, or there must be a reaction");
        }
    }

    /// <summary>The roots of each such part.</summary>
    public Root[][] Parts { get; }

    /// <summary>Subtracts each part's mean from a function's modes on a mesh. The first mode is the constant 1.</summary>
    public void RemoveMeans(Mesh mesh, Span<double> modes)
    {
        foreach (Root[] part in Parts)
        {
            int component = part[0].Component;
            int[] leaves = [.. Enumerable.Range(0, mesh.Count).Where(i => mesh.IsLeaf(i) && mesh[i].Root.Component == component)];
            double mean = 0, volume = part.Sum(root => root.Volume);
            foreach (int leaf in leaves)
                mean += modes[leaf * tiling.TileSize] * mesh[leaf].Volume / volume;
            foreach (int leaf in leaves)
                modes[leaf * tiling.TileSize] -= mean;
        }
    }
}
