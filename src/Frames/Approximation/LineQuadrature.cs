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

    /// <summary>A line that needs more panels than this is not worth finishing.</summary>
    private const int MostPanels = 512;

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
            ReadOnlySpan<double> values = Sample(leaf, axis, lines), x = sampler.Coordinates(axis, values.Length);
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

        // A steep end that outlasts a cut is a singularity, and only halving gets anywhere with that.
        bool isSingular = panel.IsTrimmed && (best is 0 or Size - 2);
        return new Bracket
        {
            Panel = panel,
            Lower = x[best],
            Upper = x[best + 1],
            Left = values[best],
            Right = values[best + 1],
            LeastJump = isSingular ? double.PositiveInfinity : Math.Abs(values[best + 1] - values[best]) / 4,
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

    private bool TryAccept(Panel panel, Interval side, ReadOnlySpan<double> values, double tolerance)
    {
        double start = (panel.Extent.Lower - side.Lower) / side.Length, share = panel.Extent.Length / side.Length;
        if (values.ContainsAnyExcept(values[0]))
        {
            var range = new Interval(TensorPrimitives.Min(values), TensorPrimitives.Max(values));
            double error = PanelRule.QuadratureError(values);
            double noise = 16 * range.Resolution() + 4 * range.Length * panel.Extent.Resolution() / panel.Extent.Length;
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
            (x[i], weights[i]) = (start + share * PanelRule.Nodes[i], share * PanelRule.Weights[i] * values[i]);
        Legendre.AddMoments(x, weights, moments.AsSpan(panel.Line * Legendre.Count));
        return true;
    }

    /// <summary>
    /// Narrows each bracket until it holds a jump between neighbouring doubles, or the field proves continuous.
    /// </summary>
    private void Bisect(CellEstimate leaf, int axis, ReadOnlySpan<Point> lines)
    {
        Span<Bracket> open = CollectionsMarshal.AsSpan(brackets);
        double finest = Boxes.Epsilon * leaf.Cell.Sides[axis].Length / 256;
        for (bool hasChanged = true; ; hasChanged = false)
        {
            for (int i = open.Length - 1; i >= 0; i--)
            {
                ref Bracket bracket = ref open[i];
                bool isJump = Math.Abs(bracket.Right - bracket.Left) >= bracket.LeastJump;
                if (isJump && bracket.Upper - bracket.Lower > 2 * Boxes.Epsilon * Math.Abs(bracket.Lower) + finest)
                    continue;
                Cut(bracket, isJump);
                bracket = open[^1];
                open = open[..^1];
                hasChanged = true;
            }

            if (open.IsEmpty)
                return;
            for (int other = 0; other < sampler.Dimension && hasChanged; other++)
            {
                Span<double> fixedCoordinate = sampler.Coordinates(other, open.Length);
                for (int i = 0; i < open.Length; i++)
                    fixedCoordinate[i] = lines[open[i].Panel.Line][other];
            }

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
        bool trims = Math.Min(at - lower, upper - at) < 32 * panel.Extent.Resolution();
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
        public double Lower, Upper, Left, Right, LeastJump;

        public readonly double Middle => Lower + (Upper - Lower) / 2;

        /// <summary>Keeps the half with the greater change. Masks replace a branch that could not be predicted.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Narrow(double value)
        {
            double middle = Middle;
            long keepsLower = Math.Abs(value - Left) > Math.Abs(Right - value) ? -1 : 0;
            (Lower, Left) = (Select(keepsLower, Lower, middle), Select(keepsLower, Left, value));
            (Upper, Right) = (Select(keepsLower, middle, Upper), Select(keepsLower, value, Right));
        }

        private static double Select(long mask, double ifSet, double ifClear) =>
            BitConverter.Int64BitsToDouble(
                (BitConverter.DoubleToInt64Bits(ifSet) & mask) | (BitConverter.DoubleToInt64Bits(ifClear) & ~mask));
    }
}
