using Frames.Approximation;

namespace Frames;

/// <summary>
/// Notes the least of a field's samples, and may insist that they be positive. The samples of a piecewise polynomial
/// search the field thoroughly, so no search of its own is needed.
/// </summary>
/// <param name="watched">The field.</param>
/// <param name="dimension">The domain's.</param>
/// <param name="demand">If it must be positive, how the message that it is not starts: "a must be positive, but".</param>
internal sealed class WatchedField(Field watched, int dimension, string? demand = null) : Field
{
    /// <summary>A value below this share of the typical one cannot be told from zero.</summary>
    private const double RoundOff = 1e-13;

    /// <summary>
    /// The steps of the descent, as shares of a piece: the first, the last, and the ratio of each to the one before.
    /// </summary>
    private const double FirstStep = 0.25, LastStep = 1e-15, StepRatio = 0.7;

    private Point lowest;

    public Field Field => watched;

    public bool MustBePositive => demand is not null;

    public double Least { get; private set; } = double.PositiveInfinity;

    /// <summary>Another field to evaluate at every sample, so that its own watch sees what this field's search finds.</summary>
    public Field? Companion { get; init; }

    internal override int? FlatAxis => watched.FlatAxis;

    /// <summary>A point as messages show it. Samples keep a hair's breadth from the sides, which the user need not see.</summary>
    public static string Place(ReadOnlySpan<double> point) => Words.Point([.. point.ToArray().Select(x => Math.Round(x, 13))]);

    /// <summary>Walks downhill from the lowest sample, within its piece: a smooth minimum lies between samples.</summary>
    public void Descend(IReadOnlyList<Box> pieces)
    {
        if (pieces.FirstOrDefault(piece => piece.Sides.Holds(lowest)) is not Box piece)
            return;
        for (double step = FirstStep; step > LastStep; step *= StepRatio)
        {
            foreach (Side side in Side.All(dimension))
            {
                Interval range = piece[side.Axis];
                Point next = lowest;
                next[side.Axis] = range.Inside().Clamp(next[side.Axis] + side.Sign * step * range.Length);
                ValueAt(next);
            }
        }
    }

    /// <exception cref="ProblemException">The field must be positive, but comes within round-off of zero.</exception>
    public void RequireMargin(double typical)
    {
        if (MustBePositive && Least <= RoundOff * typical)
            throw NotPositive($"falls to 0 beside its typical value {Words.Number(typical)}");
    }

    internal override void Evaluate(ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> values)
    {
        Companion?.Evaluate(x, y, z, values);
        watched.Evaluate(x, y, z, values);
        for (int i = 0; i < values.Length; i++)
        {
            if (!(values[i] < Least))
                continue;
            Least = values[i];
            (lowest[0], lowest[1], lowest[2]) = (x[i], y[i], z[i]);
        }

        if (MustBePositive && Least <= 0)
            throw NotPositive($"is {Words.Number(Least)}");
    }

    internal override Interval? Enclose(ReadOnlySpan<Interval> box) => watched.Enclose(box);

    internal override void AddSwitches(ReadOnlySpan<Interval> box, List<AxisPlane> planes) => watched.AddSwitches(box, planes);

    internal override string? WhyUndefined(ReadOnlySpan<double> point) => watched.WhyUndefined(point);

    private ProblemException NotPositive(string fault) => new($"{demand} {fault} at {Place(lowest[..dimension])}");
}
