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

    /// <summary>
    /// Where grids do not match, every function in the overlap is such a series. The schemes' own sections then have so
    /// many small eigenvalues that the error falls several times more slowly than the spectrum of G predicts.
    /// </summary>
    private const double Mismatch = 5;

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

        FrameVector x = new(set), y = new(set);
        var random = new Random(1);
        for (int i = 0; i < set.Blocks.Length; i++)
        {
            foreach (int entry in set.Masks[i].Entries)
                x[i][entry] = set.Blocks[i].Layer <= 1 ? random.NextDouble() - 0.5 : 0;
        }

        var bounds = SpectralBounds.Estimate(Multiply, x.Values.ToArray(), Spurious);
        return frame.Forest.HasOverlaps ? new SpectralBounds(bounds.Lower / Mismatch, bounds.Upper) : bounds;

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
