using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Frames.Approximation;

/// <summary>
/// Adaptive quadrature of the Legendre moments along parallel lines through a cell. A panel that fails is cut at its
/// jump, found by bisection, or else in the middle. All lines advance together, so that the field sees large batches.
/// </summary>
internal sealed class LineQuadrature(Sampler sampler)
{
    private const int Size = PanelRule.Size;

    /// <summary>Heuristic: a line that needs more panels than this is not worth finishing.</summary>
    private const int MostPanels = 512;

    /// <summary>Heuristic: a difference that keeps this share of its size under bisection is a jump.</summary>
    private const double JumpPersistence = 0.25;

    /// <summary>Heuristic: the width, relative to the side, at which bisection ends where doubles are dense, as near 0.</summary>
    private const double FinestBracket = Boxes.Epsilon / 256;

    /// <summary>Heuristic: a cut within this many units of round-off of an end only trims its panel.</summary>
    private const double TrimWidth = 32;

    /// <summary>Heuristic: the noise of a panel, in units of the round-off in its values and in its points.</summary>
    private const double ValueNoise = 16, PointNoise = 4;

    private readonly double[] moments = new double[Size * Legendre.Count];
    private readonly double[] errors = new double[Size];
    private readonly List<(int Line, double At)> jumps = [];
    private readonly List<Panel> panels = [];
    private readonly List<Bracket> brackets = [];

    /// <summary>The moments on the side mapped to [0, 1], line after line.</summary>
    public ReadOnlySpan<double> Moments => moments;

    /// <summary>The error in each line's moments.</summary>
    public ReadOnlySpan<double> Errors => errors;

    public ReadOnlySpan<(int Line, double At)> Jumps => CollectionsMarshal.AsSpan(jumps);

    /// <summary>Integrates along an axis through each of up to sixteen points. False if that takes too many panels.</summary>
    public bool Integrate(CellEstimate leaf, int axis, ReadOnlySpan<Point> lines, double tolerance)
    {
        Interval side = leaf.Cell.Sides[axis];
        Array.Clear(moments);
        Array.Clear(errors);
        jumps.Clear();
        panels.Clear();
        for (int line = 0; line < lines.Length; line++)
            panels.Add(new Panel(line, side, IsTrimmed: false));

        for (int total = panels.Count; panels.Count > 0; total += panels.Count)
        {
            if (total > MostPanels * lines.Length)
                return false;
            ReadOnlySpan<double> values = Sample(leaf, axis, lines);
            ReadOnlySpan<double> x = sampler.Coordinates(axis, values.Length);
            brackets.Clear();
            for (int i = 0; i < panels.Count; i++)
            {
                if (!TryAccept(panels[i], side, values.Slice(i * Size, Size), tolerance))
                    brackets.Add(Steepest(panels[i], x.Slice(i * Size, Size), values.Slice(i * Size, Size)));
            }

            panels.Clear();
            Bisect(leaf, axis, lines);
        }

        return true;
    }

    private static Bracket Steepest(Panel panel, ReadOnlySpan<double> x, ReadOnlySpan<double> values)
    {
        int best = 0;
        for (int i = 1; i < Size - 1; i++)
        {
            if (Math.Abs(values[i + 1] - values[i]) > Math.Abs(values[best + 1] - values[best]))
                best = i;
        }

        // An end that is still steep after trimming is a singularity, so the panel is halved instead.
        bool isSingular = panel.IsTrimmed && (best is 0 or Size - 2);
        return new Bracket
        {
            Panel = panel,
            Lower = x[best],
            Upper = x[best + 1],
            LowerValue = values[best],
            UpperValue = values[best + 1],
            LeastJump = isSingular ? double.PositiveInfinity : JumpPersistence * Math.Abs(values[best + 1] - values[best]),
        };
    }

    private Span<double> Sample(CellEstimate leaf, int axis, ReadOnlySpan<Point> lines)
    {
        int count = panels.Count * Size;
        Interval inside = leaf.Cell.Sides[axis].Inside();
        for (int other = 0; other < sampler.Dimension; other++)
        {
            Span<double> x = sampler.Coordinates(other, count);
            for (int i = 0; i < panels.Count; i++)
            {
                if (other == axis)
                    PanelRule.Place(panels[i].Extent, x[(i * Size)..]);
                else
                    x.Slice(i * Size, Size).Fill(lines[panels[i].Line][other]);
            }

            if (other == axis)
                TensorPrimitives.Clamp(x, inside.Lower, inside.Upper, x);
        }

        return sampler.Evaluate(count, leaf.Piece);
    }

    /// <summary>Adds a panel to the moments of its line, unless it must be cut first.</summary>
    private bool TryAccept(Panel panel, Interval side, ReadOnlySpan<double> values, double tolerance)
    {
        double start = (panel.Extent.Lower - side.Lower) / side.Length;
        double share = panel.Extent.Length / side.Length;
        if (values.ContainsAnyExcept(values[0]))
        {
            var range = new Interval(TensorPrimitives.Min(values), TensorPrimitives.Max(values));
            double error = PanelRule.QuadratureError(values);
            double noise = ValueNoise * range.Resolution()
                + PointNoise * range.Length * panel.Extent.Resolution() / panel.Extent.Length;
            if (!panel.Extent.CanHalve())
                error += range.Length;
            else if (error * share > tolerance && error > noise)
                return false;
            errors[panel.Line] += error * share;
        }
        else if (values[0] == 0)
        {
            return true;
        }

        Span<double> x = stackalloc double[Size], weights = stackalloc double[Size];
        for (int i = 0; i < Size; i++)
        {
            x[i] = start + share * PanelRule.Nodes[i];
            weights[i] = share * PanelRule.Weights[i] * values[i];
        }

        Legendre.AddMoments(x, weights, moments.AsSpan(panel.Line * Legendre.Count));
        return true;
    }

    /// <summary>
    /// Narrows each bracket until it holds a jump between neighbouring doubles, or the field proves continuous.
    /// </summary>
    private void Bisect(CellEstimate leaf, int axis, ReadOnlySpan<Point> lines)
    {
        Span<Bracket> open = CollectionsMarshal.AsSpan(brackets);
        double finest = FinestBracket * leaf.Cell.Sides[axis].Length;
        bool haveLinesChanged = true;
        while (true)
        {
            for (int i = open.Length - 1; i >= 0; i--)
            {
                ref Bracket bracket = ref open[i];
                bool isJump = Math.Abs(bracket.UpperValue - bracket.LowerValue) >= bracket.LeastJump;
                if (isJump && bracket.Upper - bracket.Lower > 2 * Boxes.Epsilon * Math.Abs(bracket.Lower) + finest)
                    continue;
                Cut(bracket, isJump);
                bracket = open[^1];
                open = open[..^1];
                haveLinesChanged = true;
            }

            if (open.IsEmpty)
                return;
            for (int other = 0; other < sampler.Dimension && haveLinesChanged; other++)
            {
                Span<double> fixedCoordinate = sampler.Coordinates(other, open.Length);
                for (int i = 0; i < open.Length; i++)
                    fixedCoordinate[i] = lines[open[i].Panel.Line][other];
            }

            haveLinesChanged = false;
            Span<double> x = sampler.Coordinates(axis, open.Length);
            for (int i = 0; i < open.Length; i++)
                x[i] = open[i].Middle;
            Span<double> values = sampler.Evaluate(open.Length, leaf.Piece);
            for (int i = 0; i < open.Length; i++)
                open[i].Narrow(values[i]);
        }
    }

    private void Cut(in Bracket bracket, bool isJump)
    {
        Panel panel = bracket.Panel;
        (double lower, double upper) = panel.Extent;
        double at = isJump ? bracket.Middle : panel.Extent.Middle();
        bool trims = Math.Min(at - lower, upper - at) < TrimWidth * panel.Extent.Resolution();
        if (isJump && !trims && !panel.IsTrimmed)
            jumps.Add((panel.Line, at));
        panels.Add(new Panel(panel.Line, (lower, at), panel.IsTrimmed || trims));
        panels.Add(new Panel(panel.Line, (at, upper), panel.IsTrimmed || trims));
    }

    /// <summary>A part of a line. It is trimmed if it descends from a cut right next to an end.</summary>
    private readonly record struct Panel(int Line, Interval Extent, bool IsTrimmed);

    /// <summary>Two points of a panel, with their values, that may have a jump between them.</summary>
    private struct Bracket
    {
        public Panel Panel;
        public double Lower, Upper;
        public double LowerValue, UpperValue;

        /// <summary>A difference of the values below this shows that the field is continuous.</summary>
        public double LeastJump;

        public readonly double Middle => Lower + (Upper - Lower) / 2;

        /// <summary>Keeps the half with the greater change. Masks replace a branch that could not be predicted.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Narrow(double value)
        {
            double middle = Middle;
            long keepsLower = Math.Abs(value - LowerValue) > Math.Abs(UpperValue - value) ? -1 : 0;
            Lower = Select(keepsLower, Lower, middle);
            LowerValue = Select(keepsLower, LowerValue, value);
            Upper = Select(keepsLower, middle, Upper);
            UpperValue = Select(keepsLower, value, UpperValue);
        }

        private static double Select(long mask, double ifSet, double ifClear) =>
            BitConverter.Int64BitsToDouble(
                (BitConverter.DoubleToInt64Bits(ifSet) & mask) | (BitConverter.DoubleToInt64Bits(ifClear) & ~mask));
    }
}
