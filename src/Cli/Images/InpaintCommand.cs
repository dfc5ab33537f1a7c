using System.CommandLine;
using System.Numerics;
using Frames.Recovery;

namespace Frames.Cli.Images;

/// <summary><c>frames inpaint --image I --mask M --out O</c>.</summary>
internal sealed class InpaintCommand : ImageCommand
{
    public InpaintCommand(TextWriter output, TextWriter error, CancellationToken cancellation)
        : base("inpaint", "Fill the parts of an image that are black in a mask.", output, error, cancellation) =>
        Take([Input("--image", "I", "The damaged image: PNG or JPEG.")]);

    protected override Outcome Restore(ParseResult parsed, ImageFile[] images, bool[] known, RecoveryOptions options)
    {
        ImageFile given = images[0];
        Budget budget = Inpainting.Budget(options, Cancellation);
        if (!known.Contains(false))
            Error.WriteLine("frames: the mask is all white, so there is nothing to fill");

        // Colours count by their alpha, since those of transparent pixels are arbitrary. A hole that was erased to
        // transparency in an opaque image comes back opaque.
        bool hasAlpha = given.HasAlpha && given.Image.Pixels.Where((pixel, i) => known[i] && pixel.W < 1).Any();
        Image weighted = given.Image.Map(pixel => (pixel * pixel.W) with { W = hasAlpha ? pixel.W : 0 });
        Restored restored = Inpainting.Solve(weighted, hasAlpha ? 4 : 3, known, budget);
        Vector4[] pixels = [.. restored.Image.Pixels.Select((pixel, i) =>
            known[i] ? given.Image.Pixels[i]
            : !hasAlpha ? pixel with { W = 1 }
            : (pixel / Math.Max(pixel.W, 1e-6f)) with { W = pixel.W })];
        ImageFile result = given with { Image = given.Image with { Pixels = pixels }, HasAlpha = hasAlpha };
        return new Outcome(result, restored.Status, "tv", budget);
    }
}
