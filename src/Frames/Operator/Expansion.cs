namespace Frames;

/// <summary>A combination of frame elements, held as a spline on each tile of its mesh. Immutable, so safe to share.</summary>
internal sealed class Expansion(Frame frame, Mesh mesh, double[] modes)
{
    public Frame Frame => frame;

    public Mesh Mesh => mesh;

    /// <summary>The coefficients on the tile at a position. The function is the sum over all leaves that hold a point.</summary>
    public ReadOnlySpan<double> Modes(int position) => modes.AsSpan(position * frame.TileSize, frame.TileSize);

    /// <summary>The value at a point; zero outside the domain.</summary>
    public double ValueAt(ReadOnlySpan<double> point)
    {
        // On one grid any tree that holds the point has all of the function. On separate grids each patch's functions vanish
        // on its sides, and taking roots as half-open counts every patch once.
        double sum = 0;
        var seen = new List<Tile>();
        foreach (Patch patch in frame.Patches.Where(patch => !patch.IsHull))
        {
            PerAxis<long> index = default;
            int axis = 0;
            for (; axis < point.Length && Holds(patch.Box[axis], point[axis]); axis++)
                index[axis] = patch.Grids[axis].Find(point[axis]);
            if (axis < point.Length || patch.RootAt(index) is not Tile root || seen.Contains(root))
                continue;
            seen.Add(root);
            sum += ValueInTree(root.Id, point);
            if (frame.Matching)
                break;
        }

        return sum;
    }

    private bool Holds(Interval side, double x) => frame.Matching ? Cover.Reaches(side, x) : side.Lower <= x && x < side.Upper;

    private double ValueInTree(int position, ReadOnlySpan<double> point)
    {
        while (!mesh.IsLeaf(position))
        {
            int upperSides = 0;
            for (int axis = 0; axis < point.Length; axis++)
                upperSides |= mesh[position].ToLocal(axis, point[axis]) >= 0.5 ? 1 << axis : 0;
            position = mesh.FirstChild(position) + mesh[position].ChildOn(upperSides);
        }

        Span<double> sums = stackalloc double[frame.TileSize], along = stackalloc double[8];
        Modes(position).CopyTo(sums);
        for (int axis = 0, rows = frame.TileSize / 8; axis < point.Length; axis++, rows /= 8)
        {
            frame.Reference.Evaluate(mesh[position].ToLocal(axis, point[axis]), 0, along);
            for (int row = 0; row < rows; row++)
                sums[row] = VectorMath.Dot(sums.Slice(8 * row, 8), along);
        }

        return sums[0];
    }
}
