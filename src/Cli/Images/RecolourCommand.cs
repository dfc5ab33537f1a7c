using System.CommandLine;
using System.Numerics;
using Frames.Plots;
using Frames.Recovery;

namespace Frames.Cli.Images;

/// <summary><c>frames recolor --gray G --color C --mask M --out O</c>.</summary>
internal sealed class RecolourCommand : ImageCommand
{
    private readonly Option<string> grey = Input("--gray", "G", "The grey image: PNG or JPEG.", "--grey");
    private readonly Option<string> colour = Input("--color", "C", "An image with the right colours where known.", "--colour");
    private readonly Option<RecolourMethod?> method = Flags.Choice<RecolourMethod>("--method", "NAME", "The regularisation");

    public RecolourCommand(TextWriter output, TextWriter error, CancellationToken cancellation)
        : base("recolor", "Colour a grey image from its colours where a mask is white.", output, error, cancellation)
    {
        Aliases.Add("recolour");
        Take([grey, colour], method);
    }

    protected override Outcome Restore(ParseResult parsed, ImageFile[] images, bool[] known, RecoveryOptions options)
    {
        Image levels = images[0].Image;
        Image colours = images[1].Image;
        for (int i = 0; i < known.Length; i++)
            known[i] &= colours.Pixels[i].W >= 0.5f;
        if (!known.Contains(true))
            throw new ProblemException($"{parsed.GetValue(colour)}: it is transparent wherever the mask is white");
        if (!colours.Pixels.Where((pixel, i) => known[i] && (pixel.X != pixel.Y || pixel.Y != pixel.Z)).Any())
            Error.WriteLine($"{parsed.GetValue(colour)}: every known pixel is grey; are --gray and --color the right way round?");

        RecolourMethod chosen = parsed.GetValue(method) ?? RecolourMethod.Tv;
        Budget budget = Recolouring.Budget(chosen, options, Cancellation);
        var problem = new Recolouring(Array.ConvertAll(levels.Pixels, Luma), colours, known);
        if (!problem.Map.IsFitted)
            Error.WriteLine("frames: the known colours do not explain the grey levels there, so only their hues are used");
        Restored restored = problem.Solve(chosen, budget);

        Vector4[] pixels = [.. restored.Image.Pixels.Zip(levels.Pixels, (pixel, level) => pixel with { W = level.W })];
        var result = new ImageFile(
            levels with { Pixels = pixels }, IsGrey: false, images[0].HasAlpha, Math.Max(images[0].Depth, images[1].Depth));
        return new Outcome(result, restored.Status, Keyword.Of(chosen), budget, problem.Map);
    }
}
