using Frames.Approximation;

namespace Frames;

/// <summary>Tests point loads with the modes of any tile.</summary>
internal sealed class PointIntegrals(Tiling tiling, IReadOnlyList<PointLoad> points, int formOrder)
{
    /// <summary>
    /// On one grid, the root that bears each load. Several may touch it, and none need lie above it: at a free edge or a seam.
    /// </summary>
    private readonly Root?[]? bearers = tiling.Forest.HasOverlaps ? null : [.. points.Select(point => Bearer(point, tiling))];

    /// <summary>Adds the moments on a tile, and returns the squared H⁻ᵗ norm of what they cannot show.</summary>
    public double AddTo(ref TileLoad load, Tile tile)
    {
        double oscillation = 0;
        for (int i = 0; i < points.Count; i++)
        {
            if ((bearers is null || bearers[i] == tile.Root) && TryAdd(points[i], tile, ref load))
                oscillation += HiddenByOpposites(points[i], tile);
        }

        return oscillation;
    }

    private static Root? Bearer(PointLoad point, Tiling tiling) => tiling.Forest.Roots
        .Where(root => point.At.Index().All(x => root.Box[x.Index].Clamp(x.Item) == x.Item))
        .MinBy(root => point.At.Index().Count(x => root.Box[x.Index].Upper == x.Item));

    private bool TryAdd(PointLoad point, Tile tile, ref TileLoad load)
    {
        Span<double> modes = stackalloc double[3 * 8];
        for (int axis = 0; axis < tiling.Dimension; axis++)
        {
            // Half-open, so that a point between two tiles counts once; but closed at the end of its bearer.
            double local = tile.ToLocal(axis, point.At[axis]);
            bool isAtEnd = bearers is not null && point.At[axis] == tile.Root.Box[axis].Upper;
            if (local is < 0 or > 1 || (local == 1 && !isAtEnd))
                return false;
            tiling.Reference.Evaluate(local, 0, modes.Slice(8 * axis, 8));
        }

        double[] moments = load.Stored(tiling);
        for (int entry = 0; entry < moments.Length; entry++)
        {
            double value = point.Value;
            for (int axis = 0; axis < tiling.Dimension; axis++)
                value *= modes[8 * axis + TileEntry.Slot(entry, axis)];
            moments[entry] += value;
        }

        return true;
    }

    /// <summary>
    /// Opposite loads within a cell of each other cancel in the residual, yet on a string they make u all but jump.
    /// This is one load's half of that energy. A plate feels their moment at any distance.
    /// </summary>
    private double HiddenByOpposites(PointLoad point, Tile tile)
    {
        double most = 0;
        foreach (PointLoad other in formOrder == 1 ? points.Where(other => other.Value * point.Value < 0) : [])
        {
            double distance = Math.Abs(other.At[0] - point.At[0]);
            if (tiling.Seams is [Seam seam])
                distance = Math.Min(distance, seam.Period.Length - distance);
            double size = Math.Min(Math.Abs(other.Value), Math.Abs(point.Value));
            if (distance < tile.Width(0) / tiling.Reference.Cells)
                most = Math.Max(most, size * size * distance / 2);
        }

        return most;
    }
}
