using Frames.Wavelets;

namespace Frames;

/// <summary>Eight consecutive slots of one level along one axis of a patch: where their functions lie.</summary>
internal sealed class AxisBlock
{
    private readonly ElementFamily family;
    private readonly AxisLevel level;
    private readonly AxisFunction?[] functions = new AxisFunction?[8];
    private readonly (long Start, long End)[] supports = new (long, long)[8];

    public AxisBlock(int id, ElementFamily family, AxisLevel level, long index)
    {
        Id = id;
        Index = index;
        this.family = family;
        this.level = level;
        long first = long.MaxValue, last = 0;
        for (int slot = 0; slot < 8; slot++)
        {
            functions[slot] = family.Function(Level, level.Cells, 8 * index + slot);
            if (functions[slot] is not AxisFunction function)
                continue;
            long start = function.Step * (function.Filter.First - family.Order + 1), end = function.Step * function.Filter.End;
            supports[slot] = (Line(start), Line(end));
            first = Math.Min(first, supports[slot].Start);
            last = Math.Max(last, supports[slot].End);

            byte bit = (byte)(1 << slot);
            Slots |= bit;
            Generators |= function.IsWavelet ? default : bit;
            KinkedAtLower |= start <= -level.EndKnots.Lower ? bit : default;
            KinkedAtUpper |= end >= level.Cells + level.EndKnots.Upper ? bit : default;
        }

        int n = family.CellsPerTile;
        FirstTile = Slots == 0 ? 0 : first / n;
        Width = level.ScaledWidth(FirstTile);
        SlotsOnTile = new byte[(last + n - 1) / n - FirstTile];
        for (int t = 0; t < SlotsOnTile.Length; t++)
            SlotsOnTile[t] = Overlapping((FirstTile + t) * n, (FirstTile + t + 1) * n);
        long lastTile = Math.Max(FirstTile, FirstTile + SlotsOnTile.Length - 1);
        ReachesAnEnd = FirstTile == 0 || lastTile == level.Tiles - 1;
        double lower = level.Coordinate(Math.Min(first, last)), upper = level.Coordinate(last);
        Extent = new Interval(Math.BitDecrement(lower), Math.BitIncrement(upper));
    }

    public int Id { get; }

    public int Level => level.Level;

    /// <summary>The first slot's number over eight.</summary>
    public long Index { get; }

    /// <summary>The slots that hold a function, a bit each.</summary>
    public byte Slots { get; }

    public byte Generators { get; }

    /// <summary>
    /// The functions with more knots at the patch's lower end than the grid has there: their extension by zero is less smooth.
    /// </summary>
    public byte KinkedAtLower { get; }

    public byte KinkedAtUpper { get; }

    /// <summary>The first tile of this level that a function reaches.</summary>
    public long FirstTile { get; }

    /// <summary>For that tile and the following ones, the slots whose functions reach it.</summary>
    public byte[] SlotsOnTile { get; }

    /// <summary>Whether it reaches the first or the last tile of the patch.</summary>
    public bool ReachesAnEnd { get; }

    /// <summary>A range that holds all supports, whatever the round-off.</summary>
    public Interval Extent { get; }

    /// <summary>The first tile's width times 2^level, the unit of <see cref="Expansion"/>.</summary>
    public double Width { get; }

    /// <summary>The functions in terms of the tiles' modes, once a block needs them.</summary>
    public AxisExpansion? Expansion { get; set; }

    /// <summary>The slots whose support meets the interior of an interval.</summary>
    public byte Overlapping(Interval side) =>
        Overlapping(level.LinesAround(side.Lower).Below, level.LinesAround(side.Upper).Above);

    /// <summary>In a twin, the slots whose functions differ from the original's: those with a knot that it lacks.</summary>
    public byte Early()
    {
        int slots = 0, n = family.CellsPerTile;
        for (long tile = FirstTile; tile <= FirstTile + SlotsOnTile.Length; tile++)
            slots |= level.IsEarly(tile) ? Overlapping(tile * n - 1, tile * n + 1) : 0;
        return (byte)slots;
    }

    /// <summary>The slots whose support lies within an interval.</summary>
    public byte Within(Interval side) =>
        (byte)(Slots
            & ~Overlapping(-1, level.LinesAround(side.Lower).Above)
            & ~Overlapping(level.LinesAround(side.Upper).Below, long.MaxValue));

    /// <summary>
    /// The B-splines that do not vanish, with their derivatives below an order, at an end of one of the tiles reached.
    /// </summary>
    public byte NotVanishingAt(int tile, bool upper, int order)
    {
        long line = (FirstTile + tile + (upper ? 1 : 0)) * family.CellsPerTile;
        bool isPatchEnd = line == (upper ? Line(level.Cells) : 0);
        int slots = Overlapping(line, line);
        for (int slot = 0; slot < 8; slot++)
        {
            long number = 8 * Index + slot;
            long fromEnd = upper ? level.Cells + family.Order - 2 - number : number;
            if (isPatchEnd && fromEnd < order)
                slots |= 1 << slot;
        }

        return (byte)slots;
    }

    public Interval Support(int slot) => new(level.Coordinate(supports[slot].Start), level.Coordinate(supports[slot].End));

    /// <summary>Equal for blocks whose functions are the same up to a shift by whole tiles and a change of scale.</summary>
    public (long Phase, long FromLower, long FromUpper, bool Wavelets, string Irregular) Pattern()
    {
        long cell = 8 * Index, origin = FirstTile * family.CellsPerTile;
        long end = origin + SlotsOnTile.Length * family.CellsPerTile;
        long first = level.KnotOfLine(origin), last = level.KnotOfLine(end);
        double[] widths = RelativeWidths();
        bool regular = level.IsRegular(origin, end) && !widths.AsSpan().ContainsAnyExcept(1);
        string irregular = regular ? "" : string.Join(' ', [
            .. widths.Select(width => BitConverter.DoubleToInt64Bits(width)),
            .. Enumerable.Range(0, (int)(last - first) + 1).Select(knot => Line(first + knot) - origin)]);
        long fromLower = Math.Min(cell, family.Reach), fromUpper = Math.Min(level.Cells - cell, family.Reach + 8);
        return (cell - first, fromLower, fromUpper, family.HasWavelets(Level), irregular);
    }

    /// <summary>The widths of the tiles reached, over the first one's.</summary>
    public double[] RelativeWidths()
    {
        var widths = new double[SlotsOnTile.Length];
        for (int t = 0; t < widths.Length; t++)
            widths[t] = level.ScaledWidth(FirstTile + t) / Width;
        return widths;
    }

    /// <summary>The eight functions on one of the tiles reached, with that tile as [0, 1].</summary>
    public EightFunctions OnTile(int tile)
    {
        int order = family.Order, n = family.CellsPerTile;
        double[] widths = RelativeWidths();

        // The lines of all tiles reached, in the units of this one, going outwards from its lower end.
        var lines = new double[widths.Length * n + 1];
        for (int c = tile * n + 1; c < lines.Length; c++)
            lines[c] = lines[(c - 1) / n * n] + widths[(c - 1) / n] / widths[tile] * ((c - 1) % n + 1) / n;
        for (int c = tile * n - 1; c >= 0; c--)
            lines[c] = lines[(c / n + 1) * n] - widths[c / n] / widths[tile] * (n - c % n) / n;

        var splines = new (double[] Knots, double[] Weights)[8];
        for (int slot = 0; slot < 8; slot++)
        {
            splines[slot] = ([], []);
            if ((SlotsOnTile[tile] >> slot & 1) == 0 || functions[slot] is not AxisFunction function)
                continue;
            var knots = new double[function.Filter.Taps.Length + order];
            for (int k = 0; k < knots.Length; k++)
                knots[k] = lines[Line(function.Step * (function.Filter.First - order + 1 + k)) - FirstTile * n];
            splines[slot] = (knots, family.Weights(function, knots));
        }

        return (x, derivative, values) =>
        {
            for (int slot = 0; slot < 8; slot++)
            {
                (double[] knots, double[] weights) = splines[slot];
                values[slot] = 0;
                for (int r = 0; r < weights.Length; r++)
                    values[slot] += weights[r] * BSpline.Value(knots.AsSpan(r, order + 1), x, derivative);
            }
        };
    }

    /// <summary>The line of a knot; those beyond the ends are the repeated end knots.</summary>
    private long Line(long knot) => level.LineOfKnot(Math.Clamp(knot, 0, level.Cells));

    private byte Overlapping(long start, long end)
    {
        int bits = 0;
        for (int slot = 0; slot < 8; slot++)
            bits |= supports[slot].Start < end && start < supports[slot].End ? 1 << slot : 0;
        return (byte)(bits & Slots);
    }
}
