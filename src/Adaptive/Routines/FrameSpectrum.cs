namespace Frames.Adaptive;

/// <summary>Chooses the finite section and the start vector from which a frame's spectral bounds are estimated.</summary>
internal static class FrameSpectrum
{
    /// <summary>The section takes whole levels until it has this many entries.</summary>
    private const int Entries = 10_000;

    /// <summary>
    /// A function of one patch is a series in another's, and cutting that off leaves a tiny eigenvalue. A start on the
    /// two coarsest layers has about this much of its energy in such eigenvectors.
    /// </summary>
    private const double Spurious = 1e-4;

    public static SpectralBounds Estimate(FrameSystem system, SolveControl control)
    {
        Frame frame = system.Frame;
        Mesh mesh = new MeshBuilder(frame.Forest).Build();
        do
            mesh = mesh.Refined();
        while ((long)mesh.Count * frame.TileSize < Entries);

        IndexSet set = IndexSet.CarriedBy(frame, mesh);
        var section = new Section(frame);
        section.Plan(set, set, mesh);

        // The least eigenvalues belong to smooth functions, of which noise holds too little. So the generators get a mean.
        FrameVector x = new(set), y = new(set);
        var random = new Random(1);
        for (int i = 0; i < set.Blocks.Length; i++)
        {
            int layer = set.Blocks[i].Layer;
            foreach (int entry in set.Masks[i].Entries)
                x[i][entry] = layer > 1 ? 0 : random.NextDouble() + (layer == 0 ? 1 : -0.5);
        }

        return SpectralBounds.Estimate(Multiply, x.Values.ToArray(), Spurious);

        double[] Multiply(double[] values)
        {
            if (control.Interruption is SolverStatus interruption)
                throw new StoppedException(interruption);
            values.CopyTo(x.Values);
            section.Multiply(x, y);
            return y.Values.ToArray();
        }
    }
}
