using System.Numerics.Tensors;

namespace Frames;

/// <summary>
/// How many times the squared error on a leaf may exceed what its <see cref="HigherDegrees"/> show along an axis. Mostly they
/// show all of it. The exceptions lie at hanging edges, and where the solution has scales far below the leaf's.
/// </summary>
internal static class Saturation
{
    /// <summary>Polynomials of degree 7 resolve this share of a side at its ends.</summary>
    public const double Resolution = 1.0 / 50;

    /// <summary>The factor for each leaf and axis, axes fastest.</summary>
    public static double[] Of(ElementSet set)
    {
        int dimension = set.Mesh.Forest.Dimension;
        double[] hanging = new double[dimension * set.Leaves.Length], singular = new double[hanging.Length];
        set.Family.Tiling.Workers.ForEach(dimension, set.Parts.Length, axis =>
        {
            foreach (Part vertex in set.Vertices)
                RaiseAtVertex(set, vertex, axis, singular);
            foreach (Part part in set.Parts)
            {
                bool isEdgeAlongAxis = !part.IsPoint(axis) && int.PopCount(part.PointAxes) == 2;
                if (isEdgeAlongAxis && !part.IsFixed && part.Leaves.Length > int.PopCount(part.Cells))
                    RaiseAtHangingEdge(set, part, axis, hanging);
            }
        });
        return [.. hanging.Select((factor, i) =>
            Math.Max(1, factor) * Math.Max(1, singular[i]) * Layer(set.Leaves[i / dimension], i % dimension))];
    }

    private static void Raise(ElementSet set, Leaf leaf, int axis, double[] factors, double factor)
    {
        ref double largest = ref factors[set.Mesh.Forest.Dimension * set.NumberOf(leaf.Tile) + axis];
        largest = Math.Max(largest, factor);
    }

    /// <summary>
    /// Shorter leaves are held to an edge's polynomials, but their own residuals cannot tell. So the leaves that are as long as
    /// the edge answer for any that are stiffer.
    /// </summary>
    private static void RaiseAtHangingEdge(ElementSet set, Part part, int axis, double[] factors)
    {
        bool IsAsLong(Leaf leaf) => leaf.Sides[axis] == part.Above[axis] && part.Touches(leaf);
        double all = 0, asLong = 0;
        foreach (Leaf leaf in part.Leaves)
        {
            all = Math.Max(all, part.Touches(leaf) ? leaf.Material.Stiffness : 0);
            asLong = Math.Max(asLong, IsAsLong(leaf) ? leaf.Material.Stiffness : 0);
        }

        foreach (Leaf leaf in part.Leaves)
        {
            if (IsAsLong(leaf))
                Raise(set, leaf, axis, factors, all / asLong);
        }
    }

    /// <summary>
    /// Where u is nearly the logarithm of the distance, each cut towards a vertex gains as much as the first, and the residual
    /// counts once for each. At the end of a thin fin or film, those are the cuts until the leaf resolves its thickness.
    /// </summary>
    /// <remarks>
    /// Continuous polynomials also short-circuit a conductor that merely touches another, or the Dirichlet boundary. At an edge
    /// and a contrast K, u is r^s with s ≈ 1.3/√K, and a cut gains the share 1 − 0.2^2s ≈ 4/√K. A point in 3D carries no flux at
    /// all, but leaves of width h conduct about K h/8 through it, against the root's width around it.
    /// </remarks>
    private static void RaiseAtVertex(ElementSet set, Part vertex, int axis, double[] factors)
    {
        Span<double> stiffness = stackalloc double[8];
        double thinnest = double.PositiveInfinity;
        int grounded = 0;
        foreach (Leaf leaf in vertex.Leaves)
        {
            if (!vertex.Touches(leaf))
                continue;
            int cell = vertex.SpotFrom(leaf).UpperEnds;
            stiffness[cell] = leaf.Material.Stiffness;
            thinnest = Math.Min(thinnest, leaf.Root.Sides[axis].Width);
            grounded |= vertex.FixedSideOf(leaf) is null ? 0 : 1 << cell;
        }

        double atEdge = Math.Sqrt(Isolation(stiffness, grounded, axesApart: 1)) / 4;
        double atPoint = set.Mesh.Forest.Dimension == 3 ? Isolation(stiffness, grounded, axesApart: 2) / 8 : 0;
        foreach (Leaf leaf in vertex.Leaves)
        {
            if (!vertex.Touches(leaf))
                continue;
            double width = leaf.Sides[axis].Width, unresolved = Resolution * width / thinnest;
            Raise(set, leaf, axis, factors, unresolved > 1 ? 1 - Math.Log(unresolved, Segment.Grading) : 1);
            Raise(set, leaf, axis, factors, Math.Max(atEdge, atPoint * width / leaf.Root.Sides[axis].Width));
        }
    }

    /// <summary>The largest contrast between a cell and its best path to the ground, or else to the stiffest cell.</summary>
    /// <param name="stiffness">That of each cell, or 0 if there is none.</param>
    /// <param name="grounded">The cells with a side on which u is given, a bit each.</param>
    /// <param name="axesApart">1 for paths through faces, and 2 for those through edges too.</param>
    private static double Isolation(ReadOnlySpan<double> stiffness, int grounded, int axesApart)
    {
        int stiffest = TensorPrimitives.IndexOfMax(stiffness);
        if (!stiffness.ContainsAnyExcept(0, stiffness[stiffest]))
            return 1;
        Span<double> narrowest = stackalloc double[8];
        for (int cell = 0; cell < 8; cell++)
            narrowest[cell] = (grounded == 0 ? cell == stiffest : (grounded >> cell & 1) != 0) ? stiffness[cell] : 0;
        for (bool hasChanged = true; hasChanged;)
        {
            hasChanged = false;
            for (int step = 0; step < 64; step++)
            {
                (int from, int to) = Math.DivRem(step, 8);
                double path = int.PopCount(from ^ to) <= axesApart ? Math.Min(narrowest[from], stiffness[to]) : 0;
                hasChanged |= path > narrowest[to];
                narrowest[to] = Math.Max(narrowest[to], path);
            }
        }

        double largest = 1;
        for (int cell = 0; cell < 8; cell++)
            largest = narrowest[cell] > 0 ? Math.Max(largest, stiffness[cell] / narrowest[cell]) : largest;
        return largest;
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
}
