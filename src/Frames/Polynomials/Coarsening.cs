namespace Frames;

/// <summary>Chooses the cuts of an earlier solution's mesh that a new solve should start with.</summary>
internal sealed unsafe class Coarsening
{
    private readonly PolynomialFamily family;
    private readonly LeafProjection projection;
    private readonly Mesh mesh;

    /// <summary>By position, the energy that a tile's own cut adds, and that of all the cuts from it on.</summary>
    private readonly double[] details, losses;

    /// <param name="problem">The new problem, whose norm counts.</param>
    /// <param name="family">Its elements.</param>
    /// <param name="earlier">The solution.</param>
    public Coarsening(TiledProblem problem, PolynomialFamily family, PolynomialCombination earlier)
    {
        this.family = family;
        projection = new LeafProjection(family, earlier.Set, earlier.Modes);
        mesh = earlier.Set.Mesh;
        details = new double[mesh.Count];
        losses = new double[mesh.Count];
        foreach ((int root, TreeNode node) in family.Grid.Roots.Index())
            Measure(root, node.Sides, new Material(problem, node.Tile!));
    }

    /// <summary>By position, the tiles to cut: all but those that add least, as far as an error allows or a limit asks.</summary>
    public bool[] Cuts(double error, long mostLeaves)
    {
        var cuts = new bool[mesh.Count];
        double lost = 0;
        long leaves = (mesh.Count + mesh.Forest.RootCount) / 2;

        // Children lose no more than their parent and have later positions, so they go first.
        IEnumerable<int> parents = Enumerable.Range(0, mesh.Count).Where(at => !mesh.IsLeaf(at));
        foreach (int position in parents.Reverse().OrderBy(at => losses[at]))
        {
            lost += details[position];
            cuts[position] = lost > error * error && leaves <= mostLeaves;
            leaves -= cuts[position] ? 0 : 1;
        }

        return cuts;
    }

    private double Measure(int position, PerAxis<Segment> sides, Material material)
    {
        if (mesh.IsLeaf(position))
            return 0;
        int axis = int.Log2(mesh.SplitAxes(position));
        foreach ((int half, Segment child) in sides[axis].Children.Index())
        {
            PerAxis<Segment> parted = sides;
            parted[axis] = child;
            details[position] += Detail(position, sides, parted, axis, material);
            losses[position] += Measure(mesh.FirstChild(position) + half, parted, material);
        }

        return losses[position] += details[position];
    }

    /// <summary>The energy on a half of the difference between the projections on it and on the whole.</summary>
    private double Detail(int position, PerAxis<Segment> whole, PerAxis<Segment> half, int axis, Material material)
    {
        int size = family.Tiling.TileSize;
        double* coarse = stackalloc double[size], fine = stackalloc double[size];
        projection.On(position, whole, coarse);
        projection.Restrict(axis, whole[axis].Depth, half[axis], coarse);
        projection.On(position, half, fine);
        double sum = 0;
        for (int entry = 0; entry < size; entry++)
        {
            double energy = material.Reaction;
            for (int along = 0; along < 3; along++)
            {
                double eigenvalue = family.Shapes.ModeEigenvalues[TileEntry.Slot(entry, along)];
                energy += material.Diffusion[along] * eigenvalue / (half[along].Width * half[along].Width);
            }

            sum += energy * (fine[entry] - coarse[entry]) * (fine[entry] - coarse[entry]);
        }

        return sum * half[0].Width * half[1].Width * half[2].Width;
    }
}
