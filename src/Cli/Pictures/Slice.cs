using System.Globalization;
using Frames.Problems;

namespace Frames.Cli.Pictures;

/// <summary>The plane on which one coordinate is fixed. A 2D domain is its own slice z = 0.</summary>
internal readonly record struct Slice(int Axis, double Position)
{
    /// <summary>The axis that runs across its picture.</summary>
    public int Across => Axis == 0 ? 1 : 0;

    public int Up => Axis == 2 ? 1 : 2;

    /// <summary>
    /// A round position through the place where a solution is largest. If that is on the boundary, it tells of the
    /// data and not of the solution, and the slice halves the thickest layer between corners instead.
    /// </summary>
    public static Slice Choose(int axis, Solution solution, SampleGrid grid)
    {
        Quantity quantity = solution.Quantities[0];
        ReadOnlySpan<double> values = grid.Column(grid.Dimension);
        int peak = 0;
        for (int point = 1; point < values.Length; point++)
            peak = Math.Abs(values[point]) > Math.Abs(values[peak]) * (1 + 1e-6) ? point : peak;

        double[] at = [grid.Column(0)[peak], grid.Column(1)[peak], grid.Column(2)[peak]];
        double exact = at[axis], height = Math.Abs(quantity.At(solution, at));
        bool Surrounds(Box box) => at.Index().All(x => box[x.Index].Lower < x.Item && x.Item < box[x.Index].Upper);
        if (solution.Domain.Patches.FirstOrDefault(Surrounds) is not Box host)
            return InThickestLayer(axis, solution.Domain.Patches);

        for (double step = Math.Pow(10, Math.Floor(Math.Log10(host[axis].Length))); step > 1e-9 * host[axis].Length; step /= 10)
        {
            at[axis] = Math.Round(exact / step) * step;
            if (Surrounds(host) && Math.Abs(quantity.At(solution, at)) >= 0.99 * height)
                return new Slice(axis, at[axis]);
        }

        return new Slice(axis, exact);
    }

    public bool Meets(Box box) => box.Dimension == 2 || (box[Axis].Lower <= Position && Position <= box[Axis].Upper);

    /// <summary>The shadow of boxes on the plane.</summary>
    public Domain Project(IEnumerable<Box> boxes)
    {
        (int across, int up) = (Across, Up);
        return Domain.FromPatches(boxes.Select(box => new Box(box[across], box[up])));
    }

    public Sheet SheetOver(Domain plane) => Sheet.Over(plane, $"{"xyz"[Across]}", $"{"xyz"[Up]}");

    public override string ToString() =>
        $"{"xyz"[Axis]} = {(Position + 0.0).ToString("g12", CultureInfo.InvariantCulture).Replace('-', '−')}";

    private static Slice InThickestLayer(int axis, IReadOnlyList<Box> patches)
    {
        double[] lines = [.. patches.SelectMany(box => new[] { box[axis].Lower, box[axis].Upper }).Distinct().OrderDescending()];
        return lines.Zip(lines.Skip(1), (top, bottom) => (Slice: new Slice(axis, (bottom + top) / 2), Thickness: top - bottom))
            .Where(layer => patches.Any(layer.Slice.Meets))
            .MaxBy(layer => layer.Thickness).Slice;
    }
}
