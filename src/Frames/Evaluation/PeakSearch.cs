namespace Frames;

/// <summary>
/// Finds peaks of a polynomial above a floor. A box passes to its higher side along each axis on which the polynomial is
/// monotone, and is otherwise halved. Newton's method finishes in small boxes: bounds alone would take millions on a ridge.
/// </summary>
internal sealed class PeakSearch
{
    /// <summary>Heuristic: after so many halvings along each axis, a polynomial of degree 7 is close to a quadratic.</summary>
    private const int MostHalvings = 5;

    /// <summary>Each axis counts this much of the one before, so that round-off never chooses between symmetric ones.</summary>
    private const double AxisBias = 0.93;

    private readonly double noise;
    private readonly bool takesFirst;
    private double floor;
    private Peak? found;

    private PeakSearch(double floor, double noise, bool takesFirst)
    {
        this.floor = floor;
        this.noise = noise;
        this.takesFirst = takesFirst;
    }

    /// <summary>The maximum to within the noise, if it reaches the floor.</summary>
    public static Peak? Highest(BernsteinCell cell, double floor, double noise) =>
        new PeakSearch(floor, noise, takesFirst: false).Run(cell);

    /// <summary>The first corner or peak that reaches the floor, with lower halves before upper ones.</summary>
    public static Peak? First(BernsteinCell cell, double floor, double noise) =>
        new PeakSearch(floor, noise, takesFirst: true).Run(cell);

    private Peak? Run(BernsteinCell cell)
    {
        Deadline.Check();
        Search(cell, default);
        return found;
    }

    private void Search(BernsteinCell cell, PerAxis<int> halvings)
    {
        if (!(cell.Ceiling >= floor))
            return;
        foreach (Peak corner in cell.Corners)
            Offer(corner);
        if (cell.Ceiling < floor)
            return;

        (int Axis, double Bend) most = (-1, noise);
        for (int axis = 0; axis < 3; axis++)
        {
            if (cell.IsFlat(axis))
                continue;
            (Interval slopes, double bend) = cell.Differences(axis);
            if (slopes.Upper <= noise || slopes.Lower >= -noise)
            {
                Search(cell.On(new Side(axis, Upper: slopes.Upper > noise)), halvings);
                return;
            }

            bend *= Math.Pow(AxisBias, axis);
            most = halvings[axis] < MostHalvings && bend > most.Bend ? (axis, bend) : most;
        }

        if (most.Axis < 0)
        {
            Offer(NewtonAscent.Climb(cell, noise));
            return;
        }

        halvings[most.Axis]++;
        (BernsteinCell lower, BernsteinCell upper) = cell.Halves(most.Axis);
        bool isLowerFirst = takesFirst || lower.Ceiling >= upper.Ceiling;
        Search(isLowerFirst ? lower : upper, halvings);
        Search(isLowerFirst ? upper : lower, halvings);
    }

    private void Offer(Peak peak)
    {
        if (!(peak.Value >= floor))
            return;
        found = peak;
        floor = takesFirst ? double.PositiveInfinity : Math.BitIncrement(peak.Value);
    }
}
