using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Frames;

/// <summary>A function, held as its modes on the leaves of a mesh. It knows no frame and no problem. Immutable.</summary>
internal sealed class Expansion(Tiling tiling, Mesh mesh, double[] modes)
{
    public Tiling Tiling => tiling;

    public Mesh Mesh => mesh;

    /// <summary>The weight in its integrals.</summary>
    public Measure Measure { get; init; }

    private PatchIndex Patches => field ??= new PatchIndex(tiling.Patches);

    private BoxTree RootTree => field ??= new BoxTree([.. tiling.Forest.Roots.Select(root => root.Box.Sides.ToArray())]);

    /// <summary>The roots whose interiors meet a box, in their order.</summary>
    public IEnumerable<Root> RootsOver(Box box) => RootTree.Over(box.Sides).Select(id => mesh[id].Root);

    /// <summary>The coefficients on the tile at a position. The function is the sum over all leaves that hold a point.</summary>
    public ReadOnlySpan<double> Modes(int position) => modes.AsSpan(position * tiling.TileSize, tiling.TileSize);

    /// <summary>The value at a point; zero outside the domain.</summary>
    public double ValueAt(ReadOnlySpan<double> point)
    {
        Span<double> value = [0];
        return TryEvaluate(point, [default], value) ? value[0] : 0;
    }

    /// <summary>Writes derivatives at a point, and tells whether it lies in the domain or on its boundary.</summary>
    public bool TryEvaluate(ReadOnlySpan<double> point, ReadOnlySpan<Derivative> derivatives, Span<double> results)
    {
        ReadOnlySpan<Patch> near = Patches.Near(point);
        if (Host(near, point) is not Box host)
            return false;

        // A patch's functions have a kink along its sides, so all patches must take the limit from the same side: from
        // above, except on the host's upper sides.
        PerAxis<double> inside = default, beside = default;
        for (int axis = 0; axis < point.Length; axis++)
        {
            inside[axis] = Math.Clamp(point[axis], host[axis].Lower, host[axis].Upper);
            beside[axis] = inside[axis] < host[axis].Upper ? inside[axis] : Math.BitDecrement(inside[axis]);
        }

        results.Clear();
        foreach (Patch patch in near)
        {
            // Patches with matching grids share a root, which must count once.
            if (RootAt(patch, beside[..point.Length]) is not Root root || root.Owners[0].Patch != patch)
                continue;
            AddTree(root, inside[..point.Length], derivatives, results);
            if (tiling.Matching)
                break;
        }

        return true;
    }

    /// <summary>The sum of a tile's coefficients, weighted with the product of one factor for each axis.</summary>
    public double Contract(int position, in PerAxis<Vector512<double>> factors)
    {
        ReadOnlySpan<double> tile = Modes(position);
        Vector512<double> row = default;
        for (int plane = 0; plane < tile.Length / 64; plane++)
            row += (tile.Length == 64 ? 1 : factors[2][plane]) * Combine(tile[(64 * plane)..], factors[1]);
        return Vector512.Dot(tile.Length == 8 ? Vector512.Create(tile) : row, factors[0]);
    }

    /// <summary>The weighted sum of eight consecutive rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Combine(ReadOnlySpan<double> rows, in Vector512<double> weights)
    {
        Vector512<double> sum = default;
        for (int row = 0; row < 8; row++)
            sum += weights[row] * Vector512.Create(rows.Slice(8 * row, 8));
        return sum;
    }

    /// <summary>The root of a patch that holds a point, or null if the point lies outside or on an upper side.</summary>
    private static Root? RootAt(Patch patch, ReadOnlySpan<double> point)
    {
        PerAxis<long> index = default;
        for (int axis = 0; axis < point.Length; axis++)
        {
            if (!(patch.Box[axis].Lower <= point[axis] && point[axis] < patch.Box[axis].Upper))
                return null;
            index[axis] = patch.Grids[axis].Find(point[axis]);
        }

        return patch.RootAt(index)!.Root;
    }

    /// <summary>A patch that holds the point. One that misses it by round-off comes last: it may lie across a slit.</summary>
    private static Box? Host(ReadOnlySpan<Patch> near, ReadOnlySpan<double> point)
    {
        Box? almost = null;
        foreach (Patch patch in near)
        {
            bool holds = true, reaches = true;
            for (int axis = 0; axis < point.Length && reaches; axis++)
            {
                Interval side = patch.Box[axis];
                if (!(side.Lower <= point[axis] && point[axis] <= side.Upper))
                {
                    holds = false;
                    reaches = Cover.Reaches(side, point[axis]);
                }
            }

            if (holds)
                return patch.Box;
            almost ??= reaches ? patch.Box : null;
        }

        return almost;
    }

    private void AddTree(Root root, ReadOnlySpan<double> point, ReadOnlySpan<Derivative> derivatives, Span<double> results)
    {
        int position = mesh[root.Id].Locate(mesh, point, out PerAxis<double> local);
        PerAxis<Vector512<double>> plain = default;
        for (int axis = 0; axis < point.Length; axis++)
            plain[axis] = tiling.Reference.At(local[axis], 0);
        for (int i = 0; i < derivatives.Length; i++)
        {
            PerAxis<Vector512<double>> factors = plain;
            double chainRule = 1;
            for (int axis = 0; axis < point.Length; axis++)
            {
                int order = derivatives[i][axis];
                if (order > 0)
                    factors[axis] = tiling.Reference.At(local[axis], order);
                for (; order > 0; order--)
                    chainRule /= mesh[position].Width(axis);
            }

            results[i] += chainRule * Contract(position, factors);
        }
    }
}
