using System.Runtime.CompilerServices;

namespace Frames;

/// <summary>Sums moments on the leaves of one mesh to those on a coarser one's: the transpose of an embedding.</summary>
/// <param name="from">The finer leaves.</param>
/// <param name="residual">The moments on them.</param>
[SkipLocalsInit]
internal sealed unsafe class LeafRestriction(ElementSet from, TileVector residual)
{
    private readonly Tiling tiling = from.Family.Tiling;

    /// <summary>Sets r to the moments on the leaves of a set, which must be tiles of the finer mesh.</summary>
    public void On(ElementSet set, TileVector r)
    {
        r.Resize(set.Leaves.Length);
        tiling.Workers.For(r.Tiles, (start, end) =>
        {
            for (int leaf = start; leaf < end; leaf++)
                On(from.Mesh.PositionOf(set.Leaves[leaf].Tile.Id), r.Pointer + (long)leaf * tiling.TileSize);
        });
    }

    private void On(int position, double* moments)
    {
        Mesh mesh = from.Mesh;
        if (mesh.IsLeaf(position))
        {
            tiling.Kernels.Copy(residual.Pointer + (long)from.NumberOf(mesh[position]) * tiling.TileSize, moments);
            return;
        }

        double* half = stackalloc double[tiling.TileSize];
        int axis = int.Log2(mesh.SplitAxes(position)), first = mesh.FirstChild(position);
        for (int child = first; child < mesh.EndOfChildren(position); child++)
        {
            On(child, half);
            var matrix = new Band(from.Family.Shapes.Transfer(((CutTile)mesh[child]).Sides[axis]).Modes);
            tiling.Kernels.Along(axis, matrix.Transpose(tiling.Matrices.Pointer), half, moments, add: child > first);
        }
    }
}
