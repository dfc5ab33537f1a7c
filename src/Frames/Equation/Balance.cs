namespace Frames;

/// <summary>
/// The parts of the domain in which only the flux is given, so that u is fixed up to a constant. There the loads must
/// sum to zero, and the solution is taken with mean zero.
/// </summary>
internal sealed class Balance
{
    private readonly Frame frame;
    private readonly Root[][] parts;

    public Balance(Frame frame, Pde pde)
    {
        this.frame = frame;
        bool Anchors(Root root) => root.Faces.Exists(face => face.IsEssential || face.Robin is not null)
            || (pde.Reaction is Datum c
                && Array.Exists(frame.Data.On(c, frame.Forest[root.Id], keepSign: true).Values, value => value != 0));
        parts = [.. frame.Forest.Roots
            .GroupBy(root => root.Owners[0].Patch.Component)
            .Where(part => !part.Any(Anchors))
            .Select(part => part.ToArray())];
        if (parts.Length > 0 && pde.Convection.Any(b => !b.IsZero))
        {
            throw new ProblemException(
                "with convection, some part of the boundary needs Dirichlet or Robin data, or there must be a reaction");
        }
    }

    /// <summary>For each root, the constant to subtract from the source so that the loads balance to round-off.</summary>
    /// <param name="total">A root's whole load.</param>
    /// <param name="sourceError">The source's error in the dual norm.</param>
    /// <param name="sourceNorm">Its L² norm.</param>
    public double[] Offsets(Func<Tile, double> total, double sourceError, double sourceNorm)
    {
        var offsets = new double[frame.Forest.RootCount];
        foreach (Root[] part in parts)
        {
            double[] loads = [.. part.Select(root => total(frame.Forest[root.Id]))];
            double imbalance = CompensatedSum.Of(loads), volume = part.Sum(root => root.Volume);
            double flux = part.Sum(root => root.Faces.Sum(face => FaceIntegrals.Area(frame.Forest[root.Id], face.Side)
                * (1e-8 * face.Data[0].Size + Math.Sqrt(frame.Data.On(face.Data[0], frame.Forest[root.Id]).Doubt))));
            double doubt = 1e-8 * loads.Sum(Math.Abs) + flux
                + Math.Sqrt(volume) * (1e-10 * sourceNorm + 5 * sourceError / part.Max(root => root.Box.ShortestSide));
            if (Math.Abs(imbalance) > doubt)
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

    /// <summary>For each part, the coarsest entry with the greatest share in the constant: the stiffest element.</summary>
    public int[] Pins() => Array.ConvertAll(parts, part =>
    {
        (int pin, double least) = (0, double.PositiveInfinity);
        foreach ((int i, Block block) in frame.Coarsest.Blocks.Index())
        {
            if (block.Patch.Component != part[0].Owners[0].Patch.Component || block.Patch.Original is not null)
                continue;
            foreach (int entry in frame.Coarsest.Masks[i].Entries)
            {
                if (block.Weights.Span[entry] is double weight and > 0 && weight < least)
                    (pin, least) = (i * frame.TileSize + entry, weight);
            }
        }

        return pin;
    });

    /// <summary>Subtracts each part's mean from a function's modes on a mesh. The first mode is the constant 1.</summary>
    public void RemoveMeans(Mesh mesh, Span<double> modes)
    {
        foreach (Root[] part in parts)
        {
            int component = part[0].Owners[0].Patch.Component;
            int[] leaves = [.. Enumerable.Range(0, mesh.Count)
                .Where(i => mesh.IsLeaf(i) && mesh[i].Root.Owners[0].Patch.Component == component)];
            double mean = 0, volume = part.Sum(root => root.Volume);
            foreach (int leaf in leaves)
                mean += modes[leaf * frame.TileSize] * mesh[leaf].Volume / volume;
            foreach (int leaf in leaves)
                modes[leaf * frame.TileSize] -= mean;
        }
    }
}
