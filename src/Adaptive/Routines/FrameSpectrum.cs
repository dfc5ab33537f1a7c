namespace Frames.Adaptive;

/// <summary>Chooses the finite section and the start vector from which a frame's spectral bounds are estimated.</summary>
internal static class FrameSpectrum
{
    /// <summary>The section takes whole levels until it has this many entries.</summary>
    private const int Entries = 10_000;

    /// <summary>
    /// A function of one patch is a series in another's, and cutting that off leaves a tiny eigenvalue. A start on the
    /// two coarsest levels has about this much of its energy in such eigenvectors.
    /// </summary>
    private const double Spurious = 1e-4;

    public static SpectralBounds Estimate(SplineElements elements)
    {
        Tiling tiling = elements.Tiling;
        Mesh mesh = new MeshBuilder(tiling.Forest).Build();
        do
            mesh = mesh.Refined();
        while ((long)mesh.Count * tiling.TileSize < Entries);

        IndexSet set = elements.CarriedBy(mesh);
        Section section = new Section(tiling).Plan(set, set, mesh);
        MeshForm form = elements.Problem.Operator.On(mesh);

        // The least eigenvalues belong to smooth functions, of which noise holds too little. So the generators get a mean.
        FrameVector x = new(set), y = new(set);
        var random = new Random(1);
        for (int i = 0; i < set.Blocks.Length; i++)
        {
            int level = set.Blocks[i].Level;
            foreach (int entry in set.Masks[i].Entries)
                x[i][entry] = level > 1 ? 0 : random.NextDouble() + (level == 0 ? 1 : -0.5);
        }

        return SpectralBounds.Estimate(Multiply, x.Values.ToArray(), Spurious);

        double[] Multiply(double[] values)
        {
            values.CopyTo(x.Values);
            section.Multiply(form, x, y);
            return y.Values.ToArray();
        }
    }
}
