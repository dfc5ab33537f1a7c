namespace Frames.Tests.Adaptive;

/// <summary>
/// The simplest frame: on an interval, all continuous functions of the leaves' modes that vanish at both ends. A vector holds
/// the modes or the moments of each leaf at its position, and the preconditioner solves −z″ = r exactly.
/// </summary>
internal sealed unsafe class LeafFrame(Tiling tiling) : IFrame
{
    public FrameTraits Traits => new(Reduction: 0.05, Safety: 1.4, UnfittedContrast: 1, Anisotropy: 1);

    public ISpace FirstSpace() => new Space(tiling, new Mesh(tiling.Forest, []));

    /// <param name="tiling">The tiles.</param>
    /// <param name="mesh">The leaves of the test functions.</param>
    /// <param name="coarser">For an enrichment, the space whose vectors its section takes.</param>
    private sealed class Space(Tiling tiling, Mesh mesh, Space coarser = null) : ISpace, IEnrichment, ISection, ICombination
    {
        private readonly int[] leaves =
            [.. Enumerable.Range(0, mesh.Count).Where(mesh.IsLeaf).OrderBy(position => mesh[position].Side(0).Lower)];

        private readonly TileVector modes = new(tiling);

        public Mesh Mesh => mesh;

        public ISection Section => this;

        public long Count => leaves.Length * (tiling.Reference.Modes - 1) - 1;

        public int FinestLevel => tiling.AbsoluteLevel(mesh.Leaves.Max(leaf => leaf.Level));

        public int Tiles => mesh.Count;

        public IEnumerable<Element> Elements => [];

        /// <summary>The modes but the constant one.</summary>
        private IEnumerable<int> Slopes => Enumerable.Range(1, tiling.Reference.Modes - 1);

        /// <summary>The modes, continued by 0 to the left and by their rise to the right, are orthogonal in energy.</summary>
        public double Precondition(TileVector residual, TileVector z)
        {
            z.SetZero(Tiles);
            double toTheRight = 0, end = 0, endOfUnitLoad = 0;
            foreach (int leaf in Enumerable.Reverse(leaves))
            {
                foreach (int m in Slopes)
                {
                    z[leaf][m] = (residual[leaf][m] - AtStart(m) * residual[leaf][0] + Rise(m) * toTheRight) / Stiffness(leaf, m);
                    end += Rise(m) * z[leaf][m];
                    endOfUnitLoad += Rise(m) * Rise(m) / Stiffness(leaf, m);
                }

                toTheRight += residual[leaf][0];
            }

            // A load at the right end brings that back to zero, and the constants join the leaves.
            double value = 0;
            foreach (int leaf in leaves)
            {
                z[leaf][0] = value;
                foreach (int m in Slopes)
                {
                    z[leaf][m] -= end / endOfUnitLoad * Rise(m) / Stiffness(leaf, m);
                    z[leaf][0] -= AtStart(m) * z[leaf][m];
                    value += Rise(m) * z[leaf][m];
                }
            }

            return leaves.Sum(leaf => Energy(z, leaf));
        }

        public double SquaredDualNorm(TileVector residual) => Precondition(residual, new TileVector(tiling));

        public double Magnitude(TileVector u) => Math.Sqrt(leaves.Sum(leaf => Energy(u, leaf)));

        public void Embed(Iterate from, TileVector u)
        {
            u.SetZero(Tiles);
            for (int position = 0; position < Tiles; position++)
            {
                Tile tile = mesh[position];
                if (from.Space.Mesh.PositionOf(tile.Id) is >= 0 and int old)
                {
                    from.Vector[old].CopyTo(u[position]);
                    continue;
                }

                Span<double> parent = u[mesh.PositionOf(tile.Parent.Id)];
                for (int i = 0; i < 64; i++)
                    u[position][i % 8] += parent[i / 8] * tiling.Reference.Halves[64 * (((DyadicTile)tile).Index[0] % 2) + i];
            }
        }

        public bool FitBoundary(MeshMisfit misfit, TileVector u, double enough) => false;

        public IEnrichment Enrich() => new Space(tiling, mesh.Refined(), this);

        public ISpace Refine(IEnumerable<Split> marked)
        {
            IEnumerable<Tile> split = mesh.Leaves.Select(leaf => leaf.Parent).OfType<Tile>()
                .Concat(marked.Select(mark => mark.Tile));
            return new Space(tiling, new MeshBuilder(tiling.Forest).Split(split).Build());
        }

        public Iterate Truncate(TileVector u, long most) => throw new NotSupportedException();

        public ICombination Keep(TileVector u) => this;

        public ISpace Span() => new Space(tiling, mesh);

        public IEnumerable<Split> Mark(TileVector residual, double share)
        {
            var z = new TileVector(tiling);
            double wanted = share * share * Precondition(residual, z);
            List<Tile> marked = [];
            foreach (int leaf in leaves.OrderByDescending(leaf => Energy(z, leaf)).TakeWhile(_ => wanted > 0))
            {
                marked.Add(mesh[leaf]);
                wanted -= Energy(z, leaf);
            }

            return Mark(marked, residual, null);
        }

        public IEnumerable<Split> Mark(IEnumerable<Tile> fine, TileVector residual, TileBuffer oscillations) =>
            fine.Select(leaf => Split.Whole(leaf.Parent));

        public ReadOnlySpan<double> Synthesise(TileVector x)
        {
            Embed(new Iterate(coarser ?? this, x), modes);
            return modes.Values;
        }

        public void Analyse(LeafMoments moments, TileVector y)
        {
            y.SetZero(Tiles);
            foreach (int leaf in leaves)
                moments(leaf, y.Pointer + 8 * leaf);
        }

        public void Multiply(ILeafOperator form, TileVector x, TileVector y)
        {
            Synthesise(x);
            Analyse((leaf, moments) => form.Apply(leaf, modes.Pointer + 8 * leaf, moments), y);
        }

        public double Integrate(TileVector x, LeafIntegral integral, TileVector y)
        {
            double sum = 0;
            Synthesise(x);
            Analyse((leaf, moments) => sum += integral(leaf, modes.Pointer + 8 * leaf, moments), y);
            return sum;
        }

        private double AtStart(int mode) => tiling.Reference.At(0, 0)[mode];

        private double Rise(int mode) => tiling.Reference.At(1, 0)[mode] - AtStart(mode);

        private double Stiffness(int leaf, int mode) => tiling.Reference.Gram[1][9 * mode] / mesh[leaf].Width(0);

        private double Energy(TileVector u, int leaf) => Slopes.Sum(m => Stiffness(leaf, m) * u[leaf][m] * u[leaf][m]);
    }
}
