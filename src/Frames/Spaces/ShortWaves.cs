namespace Frames;

/// <summary>
/// The leaves that are longer than the waves which a negative reaction makes there. A space on them lacks the modes that
/// resonate, so neither its residuals nor its inf-sup constant tell of the error in those.
/// </summary>
internal sealed unsafe class ShortWaves
{
    /// <summary>The slot of the mode with one wave across its tile. Shorter waves make the form negative on it.</summary>
    private const int OneWave = 2;

    private readonly List<Split> splits = [];

    public ShortWaves(MeshProblem problem, Tiling tiling)
    {
        Mesh mesh = problem.Mesh;
        double exponent = 0.5 / tiling.Reference.EnergyOrder;
        double* moments = stackalloc double[TileEntry.Most];
        double Energy(MeshForm form, int position, int entry)
        {
            new Span<double>(moments, form.Kernels.Size).Clear();
            moments[entry] = 1;
            form.ApplyAlone(position, moments, moments);
            return moments[entry];
        }

        foreach (int position in Enumerable.Range(0, mesh.Count).Where(mesh.IsLeaf))
        {
            double modes = 1;
            for (int axis = 0; axis < mesh.Forest.Dimension; axis++)
            {
                int entry = OneWave * TileEntry.Stride(axis);
                double energy = Energy(problem.Operator, position, entry);
                if (!(energy < 0))
                    continue;

                // With n waves across the tile, the form is 1 − n^(2t) times the norm on that mode.
                modes *= OneWave * Math.Pow(1 - energy / Energy(problem.Norm, position, entry), exponent);
                if (mesh[position].Level < tiling.FinestLevel)
                    splits.Add(new Split(mesh[position], 1 << axis));
            }

            Modes += modes > 1 ? modes : 0;
        }
    }

    /// <summary>Those leaves, once for each axis along which they are too long.</summary>
    public IReadOnlyList<Split> Splits => splits;

    /// <summary>
    /// About how many modes on them have longer waves, by Weyl's law. The eigenvalues are that close, relative to their size,
    /// so it is also the amplification to expect.
    /// </summary>
    public double Modes { get; }
}
