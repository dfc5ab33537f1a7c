using System.Runtime.CompilerServices;

namespace Frames;

/// <summary>
/// Projects a function on the leaves of one mesh, in L², on any box of segments within a root. The box may come from another
/// grid that has the same roots and lines.
/// </summary>
/// <param name="family">The family of the boxes.</param>
/// <param name="from">The function's leaves.</param>
/// <param name="function">Its modes on them.</param>
[SkipLocalsInit]
internal sealed unsafe class LeafProjection(PolynomialFamily family, ElementSet from, TileVector function)
{
    private readonly Tiling tiling = family.Tiling;

    /// <summary>Sets u to the projections on the leaves of a set. On a finer mesh that is the function itself.</summary>
    public void On(ElementSet set, TileVector u)
    {
        u.Resize(set.Leaves.Length);
        tiling.Workers.For(u.Tiles, (start, end) =>
        {
            for (int leaf = start; leaf < end; leaf++)
                On(set.Leaves[leaf].Tile.Root.Id, set.Leaves[leaf].Sides, u.Pointer + (long)leaf * tiling.TileSize);
        });
    }

    /// <summary>Writes the projection on a box within the tile at a position of the function's mesh.</summary>
    public void On(int position, PerAxis<Segment> sides, double* modes)
    {
        Mesh mesh = from.Mesh;
        while (!mesh.IsLeaf(position))
        {
            int axis = int.Log2(mesh.SplitAxes(position)), first = mesh.FirstChild(position);
            double cut = ((CutTile)mesh[first]).Sides[axis].Upper;
            if (sides[axis].Surrounds(cut))
            {
                Join(position, sides, axis, modes);
                return;
            }

            position = sides[axis].Lower < cut ? first : first + 1;
        }

        var leaf = (CutTile)mesh[position];
        tiling.Kernels.Copy(function.Pointer + (long)from.NumberOf(leaf) * tiling.TileSize, modes);
        for (int axis = 0; axis < tiling.Dimension; axis++)
            Restrict(axis, leaf.Sides[axis].Depth, sides[axis], modes);
    }

    /// <summary>Takes modes, in place, from the ancestor of a segment that has some depth down to the segment.</summary>
    public void Restrict(int axis, int depth, Segment to, double* modes)
    {
        if (to.Depth == depth)
            return;
        Restrict(axis, depth, to.Parent!, modes);
        double* coarse = stackalloc double[tiling.TileSize];
        tiling.Kernels.Copy(modes, coarse);
        var matrix = new Band(family.Shapes.Transfer(to).Modes);
        tiling.Kernels.Along(axis, matrix.Rows(tiling.Matrices.Pointer), coarse, modes, add: false);
    }

    /// <summary>The modes are orthonormal, so each half adds its transposed restriction, weighted with its share.</summary>
    private void Join(int position, PerAxis<Segment> sides, int axis, double* modes)
    {
        double* half = stackalloc double[tiling.TileSize];
        Segment whole = sides[axis];
        foreach (Segment child in whole.Children)
        {
            sides[axis] = child;
            On(position, sides, half);
            tiling.Kernels.Combine([1], child.Width / whole.Width, half, half, add: false);
            var matrix = new Band(family.Shapes.Transfer(child).Modes);
            tiling.Kernels.Along(axis, matrix.Transpose(tiling.Matrices.Pointer), half, modes, add: child != whole.Children[0]);
        }
    }
}
