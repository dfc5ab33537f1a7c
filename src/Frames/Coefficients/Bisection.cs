using System.Globalization;

namespace Frames;

/// <summary>
/// Finds where a field jumps on lines along an axis, by bisection towards the larger change. The lines advance together,
/// because a formula costs many times more at one point than at each point of a batch.
/// </summary>
/// <param name="field">The field.</param>
/// <param name="axis">The direction of the lines.</param>
/// <param name="floor">The change below which a jump is round-off.</param>
internal sealed class Bisection(Field field, int axis, double floor)
{
    /// <summary>The lines to advance together.</summary>
    public const int Batch = 256;

    /// <summary>A change below this share of the values at a line's ends is no jump.</summary>
    private const double LeastJump = 1e-9;

    /// <summary>The narrowest bracket, relative to the first. Near the origin doubles set no limit.</summary>
    private const double Narrowest = 1e-20;

    /// <summary>After the first halvings, the change is compared at intervals. That of a jump hardly drifts.</summary>
    private const int FirstHalvings = 24, HalvingsPerCheck = 8;
    private const double Drift = 0.05;

    /// <summary>Over so many brackets' widths on each side, the change is at most so many times a true jump.</summary>
    private const double Surroundings = 16, ChangeAround = 2.5;

    /// <summary>A short decimal within so many brackets' widths is taken as the place of the jump.</summary>
    private const double Rounding = 4;

    /// <summary>For a part of the line through each point, the place of a jump, or null.</summary>
    public double?[] Locate((double[] Point, Interval Part)[] lines)
    {
        Bracket[] all = [.. lines.Select(line => new Bracket(line.Point, line.Part))];
        Sample(all, bracket => bracket.A, (bracket, value) => bracket.AtA = value);
        Sample(all, bracket => bracket.B, (bracket, value) => bracket.AtB = value);
        foreach (Bracket bracket in all)
            bracket.Noise = floor + LeastJump * Math.Max(Math.Abs(bracket.AtA), Math.Abs(bracket.AtB));
        Bracket[] open = Array.FindAll(all, bracket => bracket.IsOpen);
        while (open.Length > 0)
        {
            Sample(open, bracket => bracket.Middle, (bracket, value) => bracket.Halve(value));
            open = Array.FindAll(open, bracket => bracket.IsOpen);
        }

        return Array.ConvertAll(all, Confirm);
    }

    private double? Confirm(Bracket bracket)
    {
        double a = bracket.A, b = bracket.B;
        Interval part = bracket.Part;
        if (bracket.IsContinuous || b - a >= part.Length)
            return null;

        // Beside a singularity a continuous field also changes from one double to the next, but then it keeps changing.
        // A jump may come in two halves, as that of sign(x) does.
        double At(double x) => field.ValueAt([.. bracket.Point.Select((own, along) => along == axis ? x : own)]);
        double margin = Surroundings * (b - a);
        double around = At(Math.Min(b + margin, part.Upper)) - At(Math.Max(a - margin, part.Lower));
        if (!(Math.Abs(around) <= ChangeAround * bracket.Change))
            return null;

        // Of the numbers that round-off leaves open, the user most likely wrote the shortest.
        double round = a <= 0 && 0 <= b
            ? 0
            : double.Parse(a.ToString("G14", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        return Math.Abs(round - a) <= Rounding * (b - a) ? round : b;
    }

    private void Sample(Bracket[] brackets, Func<Bracket, double> place, Action<Bracket, double> take)
    {
        double[] Along(int along) => Array.ConvertAll(
            brackets, bracket => along == axis ? place(bracket) : along < bracket.Point.Length ? bracket.Point[along] : 0);
        var values = new double[brackets.Length];
        field.Evaluate(Along(0), Along(1), Along(2), values);
        for (int i = 0; i < values.Length; i++)
            take(brackets[i], values[i]);
    }

    /// <summary>What is left of one line's part: [A, B], with the field's values at its ends.</summary>
    private sealed class Bracket(double[] point, Interval part)
    {
        public double A = part.Lower, B = part.Upper, AtA, AtB, Noise;
        private double earlier;
        private int steps;

        public double[] Point => point;

        public Interval Part { get; } = part;

        public bool IsContinuous { get; private set; }

        public bool IsOpen => !IsContinuous && A < Middle && Middle < B && B - A > Narrowest * Part.Length;

        public double Middle => (A + B) / 2;

        public double Change => Math.Abs(AtB - AtA);

        public void Halve(double atMiddle)
        {
            if (Math.Abs(atMiddle - AtA) > Math.Abs(AtB - atMiddle))
                (B, AtB) = (Middle, atMiddle);
            else
                (A, AtA) = (Middle, atMiddle);

            // A continuous change, however steep, keeps shrinking with the interval.
            steps++;
            bool isCheck = steps % HalvingsPerCheck == 0;
            bool shrinks = isCheck && steps > FirstHalvings && Math.Abs(Change - earlier) > Drift * Change;
            IsContinuous = shrinks || !(Change > Noise && double.IsFinite(Change));
            if (isCheck)
                earlier = Change;
        }
    }
}
