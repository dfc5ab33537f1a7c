namespace Frames;

/// <summary>
/// The error at the mouth of a thin fin, at a small step in a wall, or at a small window in a Dirichlet condition. Leaves that
/// cannot resolve its width w show next to none of it. Their gradients then disagree there, and the error is about the energy
/// of that difference within w, once for each scale between.
/// </summary>
internal static unsafe class NarrowOpenings
{
    /// <summary>Its square for each leaf and axis, axes fastest.</summary>
    public static double[] Of(ElementSet set, TileVector u)
    {
        int dimension = set.Mesh.Forest.Dimension;
        var squares = new double[dimension * set.Leaves.Length];
        foreach (Part vertex in set.Vertices)
        {
            if (!int.IsPow2(int.PopCount(vertex.Cells)) || (vertex.IsFixed && ChangesCondition(vertex, dimension)))
                Add(set, vertex, u, squares);
        }

        return squares;
    }

    private static bool ChangesCondition(Part vertex, int dimension)
    {
        int fixedSides = 0, freeSides = 0;
        foreach (Leaf leaf in vertex.Leaves)
        {
            for (int axis = 0; axis < dimension && vertex.Touches(leaf); axis++)
            {
                Side side = vertex.SpotFrom(leaf).Side(axis);
                fixedSides |= leaf[side] == Wall.Fixed ? 1 << side.Number : 0;
                freeSides |= leaf[side] == Wall.Free ? 1 << side.Number : 0;
            }
        }

        return (fixedSides & freeSides) != 0;
    }

    private static void Add(ElementSet set, Part vertex, TileVector u, double[] squares)
    {
        int dimension = set.Mesh.Forest.Dimension;
        Leaf[] leaves = Array.FindAll(vertex.Leaves, vertex.Touches);
        int[] across = [.. Enumerable.Range(0, dimension).Where(axis => dimension == 2 || !RunsAlong(vertex, axis))];
        double width = leaves.Min(leaf => across.Min(axis => leaf.Root.Sides[axis].Width));
        (Leaf Leaf, int Axis)[] coarse = [..
            from leaf in leaves
            from axis in across
            where Saturation.Resolution * leaf.Sides[axis].Width > width
            select (leaf, axis)];

        // Within thin parts alone nothing spreads over the scales between.
        if (!coarse.CountBy(pair => pair.Leaf).Any(count => count.Value == across.Length))
            return;

        double longest = coarse.Max(pair => pair.Leaf.Sides[pair.Axis].Width);
        double scales = Math.Log(Saturation.Resolution * longest / width) / Math.PI;
        double length = Enumerable.Range(0, dimension).Except(across).Select(axis => leaves[0].Sides[axis].Width / 2)
            .DefaultIfEmpty(dimension == 2 ? 1 : width).Min();
        double hidden = Mismatch(set, vertex, leaves, u) * width * width * length * scales;

        // Each of the opening's two corners counts half.
        foreach ((Leaf leaf, int axis) in coarse)
            squares[dimension * set.NumberOf(leaf.Tile) + axis] += hidden / 2 / coarse.Length;
    }

    /// <summary>Whether the cells around a vertex are those of an edge along an axis, or of its end in a wall.</summary>
    private static bool RunsAlong(Part vertex, int axis)
    {
        int lower = 0, upper = 0;
        for (int cell = 0; cell < 8; cell++)
        {
            int bit = (vertex.Cells >> cell & 1) << (cell & ~(1 << axis));
            (lower, upper) = (cell >> axis & 1) == 0 ? (lower | bit, upper) : (lower, upper | bit);
        }

        return int.PopCount(lower | upper) == 3 && (lower == upper || lower == 0 || upper == 0);
    }

    /// <summary>The largest a |∇u − ∇v|² at a vertex, between two leaves or between one and a wall that is insulated.</summary>
    private static double Mismatch(ElementSet set, Part vertex, Leaf[] leaves, TileVector u)
    {
        double[][] gradients = Array.ConvertAll(leaves, leaf => Gradient(set, leaf, vertex.SpotFrom(leaf), u));
        double largest = 0;
        foreach ((Leaf leaf, double[] own) in leaves.Zip(gradients))
        {
            foreach ((Leaf other, double[] others) in leaves.Zip(gradients))
            {
                double Diffusion(int axis) => Math.Min(leaf.Material.Diffusion[axis], other.Material.Diffusion[axis]);
                largest = Math.Max(largest,
                    own.Select((slope, axis) => Diffusion(axis) * Math.Pow(slope - others[axis], 2)).Sum());
            }

            for (int axis = 0; axis < own.Length; axis++)
            {
                Side side = vertex.SpotFrom(leaf).Side(axis);
                if (leaf[side] == Wall.Free && !leaf.Material.HasFlux(side))
                    largest = Math.Max(largest, leaf.Material.Diffusion[axis] * own[axis] * own[axis]);
            }
        }

        return largest;
    }

    private static double[] Gradient(ElementSet set, Leaf leaf, Spot corner, TileVector u)
    {
        Tiling tiling = set.Family.Tiling;
        double* modes = u.Pointer + (long)set.NumberOf(leaf.Tile) * tiling.TileSize;
        Span<double> factors = stackalloc double[3 * 8];
        factors.Fill(1);
        var gradient = new double[tiling.Dimension];
        for (int along = 0; along < gradient.Length; along++)
        {
            for (int axis = 0; axis < gradient.Length; axis++)
                tiling.Reference.Evaluate(corner.End(axis), axis == along ? 1 : 0, factors.Slice(8 * axis, 8));
            for (int entry = 0; entry < tiling.TileSize; entry++)
                gradient[along] += modes[entry] * factors[entry & 7] * factors[8 + (entry >> 3 & 7)] * factors[16 + (entry >> 6)];
            gradient[along] /= leaf.Sides[along].Width;
        }

        return gradient;
    }
}
