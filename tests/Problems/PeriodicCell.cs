using Frames.Problems;
using static System.FormattableString;

namespace Frames.Tests.Problems;

/// <summary>A seeded periodic medium with a hole, a block and a film, in 2D or 3D. Any unit cell can be cut from it.</summary>
internal sealed class PeriodicCell
{
    /// <summary>Shifts and materials lie on a lattice, so that jumps fall on seams. The hole's sides lie in between.</summary>
    private const int Steps = 8;

    private readonly int dimension;
    private readonly int[] axes;
    private readonly Interval[] hole, block, film;
    private readonly double blockDiffusion, filmDiffusion;
    private readonly string conditions;

    public PeriodicCell(int seed, int dimension)
    {
        var random = new Random(seed);
        this.dimension = dimension;
        int subset = random.Next(1, 1 << dimension);
        axes = [.. Enumerable.Range(0, dimension).Where(axis => (subset >> axis & 1) != 0)];
        Interval[] Box(double offset) => [.. Enumerable.Range(0, dimension).Select(_ =>
        {
            double lower = (random.Next(Steps / 2) + offset) / Steps;
            return new Interval(lower, lower + (double)random.Next(1, Steps / 2 + 1) / Steps);
        })];
        hole = Box(offset: 0.5);
        block = Box(offset: 0);
        film = Box(offset: 0);
        int across = random.Next(dimension);
        film[across] = film[across] with { Upper = film[across].Lower + Math.ScaleB(1, -random.Next(6, 14)) };
        blockDiffusion = Math.Pow(10, random.Next(-1, 2));
        filmDiffusion = Math.Pow(10, random.Next(-1, 2));
        conditions = random.GetItems(["", "[[boundary]];robin = 2;neumann = 1", "reaction = 3;[[boundary]];neumann = 0"], 1)[0];
    }

    /// <summary>A shift along the periodic axes.</summary>
    public double[] Shift(Random random) =>
        [.. Enumerable.Range(0, dimension).Select(axis => axes.Contains(axis) ? (double)random.Next(Steps) / Steps : 0)];

    /// <summary>The problem on the unit cell, with the medium moved.</summary>
    public Problem Moved(double[] shift)
    {
        List<Box> boxes = [new Box([.. shift.Select(_ => new Interval(0, 1))])];
        foreach (Box piece in Pieces(hole, shift))
            boxes = [.. boxes.SelectMany(box => Cover.Subtract(box, piece))];
        string Within(Box box) => string.Join(
            " and ", shift.Select((_, axis) => Invariant($"{box[axis].Lower:R} < {"xyz"[axis]} < {box[axis].Upper:R}")));
        string Inside(Interval[] sides) => string.Join(" or ", Pieces(sides, shift).Select(piece => $"({Within(piece)})"));
        string phase = string.Join(" + ", shift.Select((by, axis) => Invariant($"{"xyz"[axis]} - {by:R}")));
        string diffusion = Invariant($"if({Inside(film)}, {filmDiffusion:R}, if({Inside(block)}, {blockDiffusion:R}, 1))");
        string lines = $"source = '1 + 4*sin(2*pi*({phase}))';diffusion = '{diffusion}';{conditions}";
        return Text.On(Domain.FromBoxes(boxes), lines) with { Periodic = axes };
    }

    /// <summary>What the unit cell holds of a moved box and of its copies.</summary>
    private static IEnumerable<Box> Pieces(Interval[] sides, double[] shift) => sides.Index()
        .Aggregate(
            (IEnumerable<Interval[]>)[[]],
            (boxes, side) =>
                from box in boxes
                from offset in new[] { shift[side.Index], shift[side.Index] - 1 }
                let piece = new Interval(side.Item.Lower + offset, side.Item.Upper + offset).Intersect((0, 1))
                where piece.Length > 0
                select (Interval[])[.. box, piece])
        .Select(box => new Box(box));
}
