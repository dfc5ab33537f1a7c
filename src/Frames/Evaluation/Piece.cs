using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Frames;

/// <summary>
/// A box on which an expansion is the sum of the same leaves: on matching grids, one leaf. Places in it are fractions
/// of its sides, which stay accurate in tiles far narrower than their distance from the origin.
/// </summary>
internal sealed class Piece(Expansion function, Interval[] sides, int[] leaves)
{
    /// <summary>A side below this share of a leaf's is round-off.</summary>
    private const double Sliver = 1e-9;

    public int Dimension => sides.Length;

    public Measure Measure => function.Measure;

    /// <summary>The level of the elements that have the cells of its finest leaf.</summary>
    public int Level => function.Tiling.AbsoluteLevel(leaves.Max(leaf => function.Mesh[leaf].Level));

    /// <summary>Whether round-off alone parts two of its sides, as where lines of different grids nearly coincide.</summary>
    public bool IsSliver => Enumerable.Range(0, Dimension)
        .Any(axis => sides[axis].Length <= Sliver * leaves.Min(leaf => function.Mesh[leaf].Width(axis)));

    /// <summary>The positions of the leaves whose sum the function is here.</summary>
    public ReadOnlySpan<int> Leaves => leaves;

    /// <summary>The piece that is one leaf of a mesh whose grids match.</summary>
    public static Piece OfLeaf(Expansion function, int position) =>
        new(function, [.. Enumerable.Range(0, function.Tiling.Dimension).Select(function.Mesh[position].Side)], [position]);

    public Interval this[int axis] => sides[axis];

    public double Coordinate(int axis, double fraction)
    {
        Tile tile = function.Mesh[leaves[0]];
        return tile.Side(axis) == sides[axis] ? tile.ToGlobal(axis, fraction)
            : fraction == 1 ? sides[axis].Upper
            : sides[axis].Lower + fraction * sides[axis].Length;
    }

    public double Length(int axis) => Local(leaves[0], axis).Length * function.Mesh[leaves[0]].Width(axis);

    /// <summary>The fractions between which the function is a polynomial along an axis, from 0 to 1.</summary>
    public double[] Knots(int axis)
    {
        int cells = function.Tiling.Reference.Cells;
        List<double> knots = [0, 1];
        foreach (int leaf in leaves)
        {
            Interval local = Local(leaf, axis);
            for (int k = 1; k < cells; k++)
            {
                double knot = ((double)k / cells - local.Lower) / local.Length;
                if (knot is > 0 and < 1)
                    knots.Add(knot);
            }
        }

        knots.Sort();
        return [.. knots];
    }

    /// <summary>Writes a derivative on the grid with these fractions along each axis, x fastest.</summary>
    public void Sample(Derivative derivative, double[][] fractions, Span<double> values)
    {
        values.Clear();
        Span<Vector512<double>> plane = stackalloc Vector512<double>[8];
        foreach (int leaf in leaves)
        {
            ReadOnlySpan<double> modes = function.Modes(leaf);
            Vector512<double>[] Factors(int axis) =>
                axis < Dimension ? ModesAt(leaf, axis, fractions[axis], derivative[axis]) : [Vector512.CreateScalar(1.0)];
            Vector512<double>[] alongX = Factors(0), alongY = Factors(1);
            int next = 0;
            foreach (Vector512<double> z in Factors(2))
            {
                plane.Clear();
                for (int row = 0; row < modes.Length / 8; row++)
                    plane[row % 8] += z[row / 8] * Vector512.Create(modes.Slice(8 * row, 8));
                foreach (Vector512<double> y in alongY)
                {
                    Vector512<double> line = Expansion.Combine(MemoryMarshal.Cast<Vector512<double>, double>(plane), y);
                    foreach (Vector512<double> x in alongX)
                        values[next++] += Vector512.Dot(line, x);
                }
            }
        }
    }

    private Vector512<double>[] ModesAt(int leaf, int axis, double[] fractions, int order)
    {
        Interval local = Local(leaf, axis);
        double chainRule = order == 0 ? 1 : Math.Pow(function.Mesh[leaf].Width(axis), -order);
        var modes = new Vector512<double>[fractions.Length];
        for (int i = 0; i < modes.Length; i++)
            modes[i] = chainRule * function.Tiling.Reference.At(local.Lower + fractions[i] * local.Length, order);
        return modes;
    }

    /// <summary>A side in a leaf's coordinates. The leaf's own side is taken whole, whatever rounding did to its ends.</summary>
    public Interval Local(int leaf, int axis)
    {
        Tile tile = function.Mesh[leaf];
        return tile.Side(axis) == sides[axis] ? new Interval(0, 1) : tile.ToLocal(axis, sides[axis]);
    }
}
