namespace Frames;

/// <summary>The section of a frame whose vectors are the modes and moments of the leaves themselves.</summary>
/// <param name="set">Whose leaves.</param>
/// <param name="furtherTiles">Room at the end of each residual, which is set to zero.</param>
internal sealed unsafe class LeafSection(ElementSet set, int furtherTiles = 0) : ISection
{
    private readonly Tiling tiling = set.Family.Tiling;
    private readonly long size = set.Family.Tiling.TileSize;

    public Mesh Mesh => set.Mesh;

    public ReadOnlySpan<double> Synthesise(TileVector x) => ToModes(x);

    public double[] ToModes(TileVector x)
    {
        var modes = new double[Mesh.Count * size];
        tiling.Workers.For(set.Leaves.Length, (start, end) =>
        {
            for (int leaf = start; leaf < end; leaf++)
                x[leaf].CopyTo(modes.AsSpan((int)(set.Positions[leaf] * size)));
        });
        return modes;
    }

    public void Analyse(LeafMoments moments, TileVector y) => Sum(y, leaf =>
    {
        moments(set.Positions[leaf], y.Pointer + leaf * size);
        return 0;
    });

    public void Multiply(ILeafOperator form, TileVector x, TileVector y) => Sum(y, leaf =>
    {
        form.Apply(set.Positions[leaf], x.Pointer + leaf * size, y.Pointer + leaf * size);
        return 0;
    });

    public double Integrate(TileVector x, LeafIntegral integral, TileVector y) =>
        Sum(y, leaf => integral(set.Positions[leaf], x.Pointer + leaf * size, y.Pointer + leaf * size));

    private double Sum(TileVector y, Func<int, double> onLeaf)
    {
        y.Resize(set.Leaves.Length + furtherTiles);
        y[set.Leaves.Length..y.Tiles].Clear();
        return tiling.Workers.Sum(set.Leaves.Length, (start, end) =>
        {
            Span<double> terms = stackalloc double[end - start];
            for (int leaf = start; leaf < end; leaf++)
                terms[leaf - start] = onLeaf(leaf);
            return CompensatedSum.Of(terms);
        });
    }
}
