using System.CommandLine;
using System.Numerics;
using System.Text;
using System.Text.Json;
using Frames.Plots;
using Frames.Problems;
using Frames.Recovery;

namespace Frames.Cli.Images;

/// <summary>What <c>inpaint</c> and <c>recolor</c> share: a mask, limits, the file written, and the report.</summary>
internal abstract class ImageCommand : Command
{
    private readonly Option<string> mask = Input("--mask", "M", "White where pixels are known, and black elsewhere.");
    private readonly Option<string> file = Input("--out", "O", "The PNG file to write.");
    private readonly Option<double?> tolerance = Flags.Positive("--tol", "X", "Stop once a step changes this little.");
    private readonly Option<double?> maxSeconds = Flags.Positive("--max-seconds", "S", "Stop after this much wall time.");

    private readonly Option<bool> json =
        new("--json") { Description = "Print the result as one JSON object.", Arity = ArgumentArity.Zero };

    protected ImageCommand(string name, string description, TextWriter output, TextWriter error, CancellationToken cancellation)
        : base(name, description)
    {
        Error = error;
        Cancellation = cancellation;
        SetAction(parsed =>
        {
            try
            {
                return Run(parsed, output);
            }
            catch (OutOfMemoryException fault)
            {
                throw new ProblemException("frames: the image does not fit in memory", fault);
            }
        });
    }

    protected TextWriter Error { get; }

    protected CancellationToken Cancellation { get; }

    private Option<string>[] Images { get; set; } = [];

    protected static Option<string> Input(string name, string placeholder, string description, params string[] aliases) =>
        new(name, aliases) { HelpName = placeholder, Description = description, Required = true };

    protected static float Luma(Vector4 pixel) =>
        pixel.X == pixel.Y && pixel.Y == pixel.Z ? pixel.X : Vector4.Dot(GreyMap.Luma.Xi, pixel);

    /// <summary>Lists the images to read, and flags of the command's own, among the shared ones.</summary>
    protected void Take(Option<string>[] images, params Option[] others)
    {
        Images = [.. images, mask];
        Option[] options = [.. Images, file, .. others, tolerance, maxSeconds, json];
        Array.ForEach(options, Options.Add);
    }

    /// <summary>Works on images of equal size, of which at least one pixel is known.</summary>
    protected abstract Outcome Restore(ParseResult parsed, ImageFile[] images, bool[] known, RecoveryOptions options);

    private static string Size(ImageFile file) => $"{file.Image.Width} × {file.Image.Height}";

    private int Run(ParseResult parsed, TextWriter output)
    {
        string target = parsed.GetRequiredValue(file);
        string shown = Spelling.OneLine(target, 200);
        if (!target.EndsWith(".png", StringComparison.OrdinalIgnoreCase))
            throw AtomicFile.Fault(target, "the name must end in .png");
        AtomicFile.Check(target);
        if (parsed.GetValue(tolerance) >= 1)
            throw new ProblemException($"frames: --tol needs a number below 1, not {parsed.GetValue(tolerance)}");
        string[] paths = [.. Images.Select(parsed.GetRequiredValue)];
        ImageFile[] images = [.. paths.Select(ImageFile.Read)];
        FileIdentity.RequireNoInput(target, paths);
        if (Array.FindIndex(images, image => Size(image) != Size(images[0])) is > 0 and int odd)
            throw new ProblemException($"{paths[odd]}: its size is {Size(images[odd])}, but {paths[0]} is {Size(images[0])}");

        // Half of white lies far from the ringing of a JPEG and in the middle of a soft brush's edge.
        bool[] known = Array.ConvertAll(images[^1].Image.Pixels, pixel => Luma(pixel) * pixel.W >= 0.5f);
        if (!known.Contains(true))
        {
            // A mask of zeros and ones looks black.
            int white = (1 << images[^1].Depth) - 1;
            double brightest = white * images[^1].Image.Pixels.Max(pixel => Luma(pixel) * pixel.W);
            throw new ProblemException($"{paths[^1]}: the mask is empty; it must be white, and opaque, where pixels are known"
                + (brightest >= 0.5 ? $", and its brightest value is {brightest:0} of {white}" : ""));
        }

        var options = new RecoveryOptions { Tolerance = parsed.GetValue(tolerance), MaxSeconds = parsed.GetValue(maxSeconds) };
        Outcome outcome = Restore(parsed, images, known, options);
        double seconds = outcome.Budget.Seconds;
        byte[] png = outcome.File.ToPng();
        AtomicFile.Write(target, stream => stream.Write(png));
        int count = known.AsSpan().Count(true);
        output.WriteLine(parsed.GetValue(json) ? Json(outcome, count, seconds) : Text(outcome, count, seconds, shown));
        if (outcome.Status == RecoveryStatus.Converged)
            return ExitCode.Done;
        Error.WriteLine($"frames: stopped short ({Keyword.Of(outcome.Status)}); the image so far is written");
        return ExitCode.StoppedShort;
    }

    private static string Text(Outcome outcome, int known, double seconds, string target)
    {
        string[] map = outcome.Map is not GreyMap grey ? [] :
        [
            $"grey map    {grey.Xi.X:0.000} R + {grey.Xi.Y:0.000} G + {grey.Xi.Z:0.000} B, "
            + $"then a curve with 0.5 → {grey.Curve(0.5).Value:0.000}; scatter {grey.Scatter:0.0000}",
        ];
        return string.Join(Environment.NewLine,
        [
            $"image       {Size(outcome.File)}, {known} pixels known ({100.0 * known / outcome.File.Image.Pixels.Length:0.##}%)",
            .. map,
            $"status      {Keyword.Of(outcome.Status)}",
            $"method      {outcome.Method}, {outcome.Budget.Iterations} iteration{(outcome.Budget.Iterations == 1 ? "" : "s")}",
            $"time        {seconds:0.000} s",
            $"written     {target}",
        ]);
    }

    private static string Json(Outcome outcome, int known, double seconds)
    {
        using var buffer = new MemoryStream();
        using (var writer = new Utf8JsonWriter(buffer, new JsonWriterOptions { Indented = true }))
        {
            writer.WriteStartObject();
            writer.WriteString("status", Keyword.Of(outcome.Status));
            writer.WriteString("method", outcome.Method);
            writer.WriteNumber("width", outcome.File.Image.Width);
            writer.WriteNumber("height", outcome.File.Image.Height);
            writer.WriteNumber("known", known);
            writer.WriteNumber("iterations", outcome.Budget.Iterations);
            writer.WriteNumber("seconds", seconds);
            if (outcome.Map is GreyMap map)
            {
                writer.WriteStartArray("grey_weights");
                for (int l = 0; l < 3; l++)
                    writer.WriteNumberValue(map.Xi[l]);
                writer.WriteEndArray();
                writer.WriteNumber("grey_scatter", map.Scatter);
            }

            writer.WriteEndObject();
        }

        return Encoding.UTF8.GetString(buffer.ToArray());
    }

    /// <summary>The image to write, and how it came about.</summary>
    protected sealed record Outcome(ImageFile File, RecoveryStatus Status, string Method, Budget Budget, GreyMap? Map = null);
}
