using Frames.Wavelets;

namespace Frames;

/// <summary>Eight consecutive slots of one layer along one axis of a patch: where their functions lie.</summary>
internal sealed class AxisBlock
{
    private readonly ElementFamily family;
    private readonly AxisFunction?[] functions = new AxisFunction?[8];
    private readonly (long Start, long End)[] supports = new (long, long)[8];

    public AxisBlock(int id, ElementFamily family, AxisGrid grid, int layer, long index)
    {
        (Id, this.family, Grid, Layer, Index) = (id, family, grid, layer, index);
        long first = long.MaxValue, last = 0;
        for (int slot = 0; slot < 8; slot++)
        {
            if ((functions[slot] = family.Function(layer, Cells, 8 * index + slot)) is not AxisFunction function)
                continue;
            long start = function.Step * (function.Filter.First - family.Order + 1), end = function.Step * function.Filter.End;
            supports[slot] = (Math.Max(start, 0), Math.Min(end, Cells));
            (first, last) = (Math.Min(first, supports[slot].Start), Math.Max(last, supports[slot].End));

            byte bit = (byte)(1 << slot);
            Slots |= bit;
            Generators |= function.IsWavelet ? default : bit;
            KinkedAtLower |= start < 0 ? bit : default;
            KinkedAtUpper |= end > Cells ? bit : default;
        }

        int n = family.CellsPerTile;
        FirstTile = Slots == 0 ? 0 : first / n;
        SlotsOnTile = new byte[(last + n - 1) / n - FirstTile];
        for (int t = 0; t < SlotsOnTile.Length; t++)
            SlotsOnTile[t] = Overlapping((FirstTile + t) * n, (FirstTile + t + 1) * n);
    }

    public int Id { get; }

    public AxisGrid Grid { get; }

    public int Layer { get; }

    /// <summary>The first slot's number over eight.</summary>
    public long Index { get; }

    /// <summary>The cells of this layer along the whole axis.</summary>
    public long Cells => (long)Grid.Count * family.CellsPerTile << Layer;

    /// <summary>The slots that hold a function, a bit each.</summary>
    public byte Slots { get; }

    public byte Generators { get; }

    /// <summary>The functions with a multiple knot at the patch's lower end, whose extension by zero is less smooth.</summary>
    public byte KinkedAtLower { get; }

    public byte KinkedAtUpper { get; }

    /// <summary>The first tile of this layer's depth that a function reaches.</summary>
    public long FirstTile { get; }

    /// <summary>For that tile and the following ones, the slots whose functions reach it.</summary>
    public byte[] SlotsOnTile { get; }

    /// <summary>The width at depth 0 of the first tile, the unit of <see cref="Expansion"/>.</summary>
    public double Width => Grid.Width(FirstTile, Layer);

    /// <summary>The functions in terms of the tiles' modes, once a block needs them.</summary>
    public AxisExpansion? Expansion { get; set; }

    /// <summary>The slots whose support meets the interior of an interval.</summary>
    public byte Overlapping(Interval side) => Overlapping((long)Math.Floor(ToCells(side.Lower)), (long)Math.Ceiling(ToCells(side.Upper)));

    /// <summary>The slots whose support lies within an interval.</summary>
    public byte Within(Interval side) =>
        (byte)(Slots & ~Overlapping(-1, (long)Math.Ceiling(ToCells(side.Lower))) & ~Overlapping((long)Math.Floor(ToCells(side.Upper)), Cells + 1));

    public Interval Support(int slot) => new(Coordinate(supports[slot].Start), Coordinate(supports[slot].End));

    /// <summary>Equal for blocks whose functions are the same up to a shift by whole tiles and a change of scale.</summary>
    public (long Phase, long FromLower, long FromUpper, bool Wavelets, string Widths) Pattern()
    {
        long cell = 8 * Index;
        double[] widths = RelativeWidths();
        return (cell % family.CellsPerTile, Math.Min(cell, family.Reach), Math.Min(Cells - cell, family.Reach + 8), family.HasWavelets(Layer),
            Array.TrueForAll(widths, width => width == 1) ? "" : string.Join(' ', widths.Select(BitConverter.DoubleToInt64Bits)));
    }

    /// <summary>The widths of the tiles reached, over the first one's.</summary>
    public double[] RelativeWidths()
    {
        var widths = new double[SlotsOnTile.Length];
        for (int t = 0; t < widths.Length; t++)
            widths[t] = Grid.Width(FirstTile + t, Layer) / Width;
        return widths;
    }

    /// <summary>The eight functions on one of the tiles reached, with that tile as [0, 1].</summary>
    public EightFunctions OnTile(int tile)
    {
        int order = family.Order, n = family.CellsPerTile;
        double[] widths = RelativeWidths();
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
                knots[k] = lines[Math.Clamp(function.Step * (function.Filter.First - order + 1 + k), 0, Cells) - FirstTile * n];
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

    private double ToCells(double x) => Math.ScaleB(Grid.Locate(x) * family.CellsPerTile, Layer);

    private double Coordinate(long line)
    {
        double position = Math.ScaleB(line, -Layer) / family.CellsPerTile;
        int root = Math.Min((int)position, Grid.Count - 1);
        return Grid[root].Lower + (position - root) * Grid[root].Length;
    }

    private byte Overlapping(long start, long end)
    {
        int bits = 0;
        for (int slot = 0; slot < 8; slot++)
            bits |= supports[slot].Start < end && start < supports[slot].End ? 1 << slot : 0;
        return (byte)(bits & Slots);
    }
}
