namespace Frames;

/// <summary>Where the two ends of a periodic axis are joined.</summary>
/// <param name="Axis">The axis.</param>
/// <param name="Period">The domain's whole range along it.</param>
internal readonly record struct Seam(int Axis, Interval Period)
{
    /// <summary>The seam of the domain that some patches cover.</summary>
    /// <exception cref="ProblemException">There is no such axis, or the domain's cross-sections at its ends differ.</exception>
    public static Seam Of(IReadOnlyList<Box> patches, int axis)
    {
        int dimension = patches[0].Dimension;
        if (axis < 0 || axis >= dimension)
        {
            string name = axis is >= 0 and < 3 ? $"{"xyz"[axis]}" : $"number {Words.Number(axis)}";
            throw new ProblemException($"the axis {name} cannot be periodic: this {dimension}D domain lacks it");
        }

        var seam = new Seam(axis, Box.Around(patches)[axis]);
        seam.RequireCounterpart(patches, upper: false);
        seam.RequireCounterpart(patches, upper: true);
        return seam;
    }

    /// <summary>Whether one box runs on into another through the seam, from the upper end to the lower.</summary>
    public bool Leads(Box from, Box to) =>
        from[Axis].Upper == Period.Upper && to[Axis].Lower == Period.Lower && from.With(Axis, to[Axis]).Overlaps(to);

    /// <summary>A coordinate so many periods on. The end of one lap is the start of the next, to the last bit.</summary>
    public double Unroll(double x, int laps) => laps switch
    {
        > 0 => Unroll(Period.Upper + (x - Period.Lower), laps - 1),
        < 0 => Unroll(Period.Lower - (Period.Upper - x), laps + 1),
        _ => x,
    };

    /// <summary>The cross-section at one end must lie within that at the other, but for slits, which may end there.</summary>
    private void RequireCounterpart(IReadOnlyList<Box> patches, bool upper)
    {
        (int axis, Interval period) = this;
        double EndOf(Interval side, bool isUpper) => isUpper ? side.Upper : side.Lower;
        IEnumerable<Box> Section(bool isUpper) => patches
            .Where(patch => EndOf(patch[axis], isUpper) == EndOf(period, isUpper))
            .Select(patch => patch.With(axis, period));

        List<Box> unmatched = [.. Section(upper)];
        foreach (Box other in Section(!upper))
            unmatched = [.. unmatched.SelectMany(box => Cover.Subtract(box, other))];
        if (unmatched is not [Box first, ..])
            return;

        string Place(bool isUpper) => Words.Point([.. Enumerable.Range(0, first.Dimension)
            .Select(along => along == axis ? EndOf(period, isUpper) : first[along].Lower + first[along].Length / 2)]);
        throw new ProblemException(
            $"the ends of the periodic axis {"xyz"[axis]} cannot be joined: "
            + $"the domain reaches {Place(upper)}, but not {Place(!upper)}");
    }
}
