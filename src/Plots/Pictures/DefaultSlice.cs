using Frames.Problems;

namespace Frames.Plots;

/// <summary>Chooses the plane for a picture of a 3D solution.</summary>
internal static class DefaultSlice
{
    /// <summary>Values that differ by less, relatively, tie, so that round-off does not choose among symmetric peaks.</summary>
    private const double Tie = 1e-6;

    /// <summary>A rounded position must keep this share of the peak's height.</summary>
    private const double KeptHeight = 0.99;

    /// <summary>The finest rounding to try, as a share of the patch's side.</summary>
    private const double FinestRounding = 1e-9;

    /// <summary>
    /// A round position through the place where a solution is largest. A peak on the boundary would show only the
    /// boundary data, so then the slice halves the thickest slab between corners.
    /// </summary>
    public static Slice Choose(int axis, Solution solution, SampleGrid grid)
    {
        double[] at = Peak(grid);
        bool Surrounds(Box box) => at.Index().All(x => box[x.Index].Lower < x.Item && x.Item < box[x.Index].Upper);
        if (solution.Domain.Patches.FirstOrDefault(Surrounds) is not Box host)
            return InThickestSlab(axis, solution.Domain.Patches);

        Quantity quantity = solution.Quantities[0];
        double height = Math.Abs(quantity.At(solution.Function, at));
        double exact = at[axis];
        double side = host[axis].Length;
        for (double step = Math.Pow(10, Math.Floor(Math.Log10(side))); step > FinestRounding * side; step /= 10)
        {
            at[axis] = Math.Round(exact / step) * step;
            if (Surrounds(host) && Math.Abs(quantity.At(solution.Function, at)) >= KeptHeight * height)
                return new Slice(axis, at[axis]);
        }

        return new Slice(axis, exact);
    }

    private static double[] Peak(SampleGrid grid)
    {
        ReadOnlySpan<double> values = grid.Column(grid.Dimension);
        int peak = 0;
        for (int point = 1; point < values.Length; point++)
        {
            if (Math.Abs(values[point]) > Math.Abs(values[peak]) * (1 + Tie))
                peak = point;
        }

        return [grid.Column(0)[peak], grid.Column(1)[peak], grid.Column(2)[peak]];
    }

    private static Slice InThickestSlab(int axis, IReadOnlyList<Box> patches)
    {
        double[] lines = [.. patches.SelectMany(box => new[] { box[axis].Lower, box[axis].Upper }).Distinct().OrderDescending()];
        return lines.Zip(lines.Skip(1), (top, bottom) => (Slice: new Slice(axis, (bottom + top) / 2), Thickness: top - bottom))
            .Where(slab => patches.Any(slab.Slice.Meets))
            .MaxBy(slab => slab.Thickness).Slice;
    }
}
