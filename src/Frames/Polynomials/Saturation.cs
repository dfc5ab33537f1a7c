namespace Frames;

/// <summary>
/// How many times the squared error on a leaf may exceed what its <see cref="HigherDegrees"/> show along an axis. They show
/// nearly all of it, except beside hanging parts, and beside features and layers that are far thinner than the leaf.
/// </summary>
internal static class Saturation
{
    /// <summary>Polynomials of degree 7 resolve this share of a side at its ends.</summary>
    private const double Resolution = 1.0 / 50;

    /// <summary>The factor for each leaf and axis, axes fastest.</summary>
    public static double[] Of(ElementSet set)
    {
        int dimension = set.Mesh.Forest.Dimension;
        double[] hanging = new double[dimension * set.Leaves.Length], scales = new double[hanging.Length];
        set.Family.Tiling.Workers.ForEach(dimension, set.Parts.Length, axis =>
        {
            foreach (Part part in set.Parts)
            {
                bool isVertex = int.PopCount(part.PointAxes) == dimension;
                double factor = isVertex || part.IsPoint(axis) || part.IsFixed ? 1 : Hanging(part, axis);
                double thinnest = isVertex ? ThinnestRoot(part, axis) : double.PositiveInfinity;
                foreach (Leaf leaf in factor > 1 || isVertex ? part.Leaves : [])
                {
                    if (!part.Touches(leaf))
                        continue;
                    int i = dimension * set.NumberOf(leaf.Tile) + axis;
                    hanging[i] = Math.Max(hanging[i], leaf.Sides[axis] == part.Above[axis] ? factor : 1);
                    scales[i] = Math.Max(scales[i], Resolution * leaf.Sides[axis].Width / thinnest);
                }
            }
        });
        for (int i = 0; i < hanging.Length; i++)
            hanging[i] = Math.Max(1, hanging[i]) * Cuts(scales[i]) * Layer(set.Leaves[i / dimension], i % dimension);
        return hanging;
    }

    /// <summary>
    /// A reaction, or the walls of a thin root, make u die away along an axis over the length δ = √(a/κ). A flux J at an end
    /// then has the energy J²δ/a, of which polynomials show only the share δ over the length that they resolve.
    /// </summary>
    private static double Layer(Leaf leaf, int axis)
    {
        // Only an end of the root can bring a flux, and a wall on which u is given takes any.
        bool BringsFlux(Side side) => leaf.Sides[axis].End(side.Upper) == leaf.Root.Sides[axis].End(side.Upper)
            && (leaf[side] == Wall.Open || leaf.Material.HasFlux(side));
        if (!BringsFlux(new Side(axis, Upper: false)) && !BringsFlux(new Side(axis, Upper: true)))
            return 1;
        double kappa = leaf.Material.Reaction + leaf.Root.Anchoring((axis + 1) % 3) + leaf.Root.Anchoring((axis + 2) % 3);
        return Math.Sqrt(1 + Resolution * Resolution * kappa / leaf.Rates[axis]);
    }

    /// <summary>
    /// The stiffness of all a part's cells over that of those whose leaves are as long as it is along an axis. Shorter leaves
    /// are held to its polynomials there, but their own residuals cannot tell.
    /// </summary>
    private static double Hanging(Part part, int axis)
    {
        if (part.Leaves.Length == int.PopCount(part.Cells))
            return 1;
        Span<double> all = stackalloc double[8], asLong = stackalloc double[8];
        foreach (Leaf leaf in part.Leaves)
        {
            int cell = part.SpotFrom(leaf).UpperEnds;
            double stiffness = part.Touches(leaf) ? leaf.Material.Stiffness : 0;
            all[cell] = Math.Max(all[cell], stiffness);
            asLong[cell] = Math.Max(asLong[cell], leaf.Sides[axis] == part.Above[axis] ? stiffness : 0);
        }

        return VectorMath.Sum(all) / VectorMath.Sum(asLong);
    }

    private static double ThinnestRoot(Part vertex, int axis)
    {
        double thinnest = double.PositiveInfinity;
        foreach (Leaf leaf in vertex.Leaves)
            thinnest = vertex.Touches(leaf) ? Math.Min(thinnest, leaf.Root.Sides[axis].Width) : thinnest;
        return thinnest;
    }

    /// <summary>
    /// Where a thin fin or film ends, u is like the logarithm of the distance, and each cut towards it gains as much as the
    /// first. So the residual counts once more for each cut that the leaf is from resolving it.
    /// </summary>
    private static double Cuts(double ratio) => ratio > 1 ? 1 - Math.Log(ratio, Segment.Grading) : 1;
}
