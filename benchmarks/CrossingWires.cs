using static Frames.Benchmarks.Published;

namespace Frames.Benchmarks;

/// <summary>
/// Time and memory as the geometry grows: three levels of wires along x, y and x, of diffusion 10⁴, in an insulating block.
/// The wires on every other track are heated. The bottom is held at zero, and no heat leaves elsewhere.
/// </summary>
internal static class CrossingWires
{
    private const int Seed = 1, Levels = 3, DefaultSeconds = 60;

    private const double Width = 0.2, Thickness = 0.1, LevelPitch = 0.3, BlockHeight = 1.3;

    private static readonly int[] Counts = [10, 30, 100];

    /// <param name="arguments">Nothing, or the time limit of each solve in whole seconds.</param>
    public static void Print(string[] arguments)
    {
        int limit = arguments switch
        {
            [] => DefaultSeconds,
            [string text] when int.TryParse(text, out int seconds) && seconds > 0 => seconds,
            _ => throw new InvalidOperationException("usage: wires [SECONDS], with a positive whole number"),
        };
        foreach (int count in Counts)
            File.WriteAllText(FileName(count), Problem(count));

        Console.WriteLine("| Wires | Status | Coefficients | Steps | Seconds | Peak memory, MiB |");
        Console.WriteLine("|--:|---|--:|--:|--:|--:|");
        foreach (int count in Counts)
        {
            (Outcome run, long bytes) = ReportWithMemory(FileName(count), $"--threads 1 --tol 5e-2 --max-seconds {limit}");
            Console.WriteLine(
                $"| {count} | {run.Status} | {run.Result.Unknowns:N0} | {run.History.Length} | {run.Result.Seconds:F2} "
                + $"| {bytes >> 20:N0} |");
        }
    }

    private static string FileName(int count) => $"{Folder}/wires-{count}.toml";

    private static string Problem(int count)
    {
        (int tracks, List<Wire> wires) = Layout(count);
        static string Union(IEnumerable<Wire> wires) => string.Join(" or ", wires.Select(wire => wire.Formula));
        return $$"""
            title = "{{count}} crossing wires"
            boxes = [{ x = [0, {{tracks}}], y = [0, {{tracks}}], z = [0, {{BlockHeight}}] }]
            diffusion = "if({{Union(wires)}}, 1e4, 1)"
            source = "if({{Union(wires.Where(wire => wire.Heated))}}, 1, 0)"

            [[boundary]]
            neumann = 0

            [[boundary]]
            where = "z == 0"
            dirichlet = 0

            """;
    }

    /// <summary>The smallest block that holds enough wires, less a random choice of those that are too many.</summary>
    private static (int Tracks, List<Wire> Wires) Layout(int count)
    {
        for (int tracks = 1; ; tracks++)
        {
            var random = new Random(Seed);
            List<Wire> wires = [.. Fill(tracks, random)];
            while (wires.Count > count)
                wires.RemoveAt(random.Next(wires.Count));
            if (wires.Count == count)
                return (tracks, wires);
        }
    }

    /// <summary>Fills each track, of width 1, with wires 1 to 4 long and 0.3 to 1.3 apart. The last is cut to fit.</summary>
    private static IEnumerable<Wire> Fill(int tracks, Random random)
    {
        double Uniform(double least, double most) => least + (most - least) * random.NextDouble();
        for (int level = 0; level < Levels; level++)
        {
            for (int track = 0; track < tracks; track++)
            {
                for (double start = Uniform(0.2, 1.2); start < tracks - 0.8;)
                {
                    double end = Math.Min(tracks - Uniform(0.1, 0.2), start + Uniform(1, 4));
                    yield return new Wire(level, start, end, track + Uniform(0.2, 0.6), Heated: (track + level) % 2 == 1);
                    start = end + Uniform(0.3, 1.3);
                }
            }
        }
    }

    private readonly record struct Wire(int Level, double Start, double End, double Side, bool Heated)
    {
        public string Formula
        {
            get
            {
                (double, double) along = (Start, End), across = (Side, Side + Width);
                ((double, double) x, (double, double) y) = Level % 2 == 0 ? (along, across) : (across, along);
                double bottom = LevelPitch * (Level + 1);
                return $"({Between('x', x)} and {Between('y', y)} and {Between('z', (bottom, bottom + Thickness))})";
            }
        }

        private static string Between(char axis, (double Low, double High) range) =>
            $"{range.Low:0.####} < {axis} < {range.High:0.####}";
    }
}
