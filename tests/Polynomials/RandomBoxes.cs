using Frames.Problems;
using Frames.Tests.Problems;
using static System.FormattableString;

namespace Frames.Tests.Polynomials;

/// <summary>Seeded problems on overlapping boxes, with blocks and films of other materials and mixed conditions.</summary>
internal static class RandomBoxes
{
    public static Problem Problem(int seed, int dimension)
    {
        var random = new Random(seed);
        double[] Box(bool isThin) => [.. Enumerable.Range(0, dimension).SelectMany(axis =>
        {
            double lower = Math.Round(0.45 * random.NextDouble(), 3), upper = Math.Round(0.55 + 0.45 * random.NextDouble(), 3);
            return new[] { lower, isThin && axis == seed % dimension ? lower + Math.Pow(10, -random.Next(2, 5)) : upper };
        })];
        string Inside(double[] box) =>
            string.Join(" and ", box.Chunk(2).Select((side, axis) => Invariant($"{side[0]:R} < {"xyz"[axis]} < {side[1]:R}")));

        double[][] boxes = [.. Enumerable.Range(0, dimension == 3 ? 2 : random.Next(1, 4)).Select(_ => Box(isThin: false))];
        string diffusion = "1";
        for (int material = 0; material < (dimension == 3 ? 1 : 2); material++)
            diffusion = Invariant($"if({Inside(Box(isThin: material == 1))}, 1e{random.Next(-2, 3)}, {diffusion})");
        string conditions = (seed % 3) switch
        {
            0 => "",
            1 => "[[boundary]];robin = 2;neumann = 1",
            _ => Invariant($"[[boundary]];neumann = 0;[[boundary]];where = 'x == {boxes.Min(box => box[0]):R}';dirichlet = 0"),
        };
        return Text.On(Shapes.Boxes(boxes), $"source = 1;diffusion = '{diffusion}';{conditions}");
    }
}
