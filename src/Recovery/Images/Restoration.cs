using System.Numerics;

namespace Frames.Recovery;

/// <summary>
/// Restores images. They are stored by rows, with a pixel's channels side by side and values between 0 and 1.
/// Known pixels keep their values, and those of the others are ignored. Bad input throws <see cref="ProblemException"/>.
/// </summary>
public static class Restoration
{
    /// <summary>Fills the pixels that are not known, with the least total variation. An image has one to four channels.</summary>
    public static RecoveryResult Inpaint(
        ReadOnlySpan<double> image, ReadOnlySpan<bool> known, int width, RecoveryOptions? options = null,
        CancellationToken cancellation = default)
    {
        Budget budget = Inpainting.Budget(Checked(options, known, width), cancellation);
        int channels = Math.Clamp(image.Length / known.Length, 1, 4);
        Image given = Read("image", image, channels, known, width);
        return Result(Inpainting.Solve(given, channels, [.. known], budget), channels, budget);
    }

    /// <summary>
    /// Colours a grey image from its red, green and blue at the known pixels, where it also learns how colours turn grey.
    /// </summary>
    public static RecoveryResult Recolour(
        ReadOnlySpan<double> grey, ReadOnlySpan<double> colour, ReadOnlySpan<bool> known, int width,
        RecolourMethod method = RecolourMethod.Tv, RecoveryOptions? options = null, CancellationToken cancellation = default)
    {
        if (!Enum.IsDefined(method))
            throw new ProblemException($"{method} is no method of recolouring");
        Budget budget = Recolouring.Budget(method, Checked(options, known, width), cancellation);
        Image levels = Read("grey image", grey, 1, [.. Enumerable.Repeat(true, known.Length)], width);
        Image colours = Read("colour image", colour, 3, known, width);
        var problem = new Recolouring([.. levels.Pixels.Select(x => x.X)], colours, [.. known]);
        return Result(problem.Solve(method, budget), 3, budget);
    }

    private static RecoveryOptions Checked(RecoveryOptions? options, ReadOnlySpan<bool> known, int width)
    {
        Inputs.Method(options ??= new(), RecoveryMethod.Auto);
        return options.Weights is not null ? throw new ProblemException("restoration takes no weights")
            : width < 1 || known.Length % width != 0
                ? throw new ProblemException($"{known.Length} pixels make no rows of {width}")
            : !known.Contains(true) ? throw new ProblemException("no pixel is known")
            : options;
    }

    private static Image Read(string name, ReadOnlySpan<double> values, int channels, ReadOnlySpan<bool> known, int width)
    {
        if (values.Length != (long)channels * known.Length)
            throw new ProblemException($"the {name} has {values.Length} values, not {channels} × {known.Length}");
        var pixels = new Vector4[known.Length];
        for (int k = 0; k < values.Length; k++)
        {
            if (!known[k / channels])
                continue;
            pixels[k / channels][k % channels] = values[k] is >= 0 and <= 1
                ? (float)values[k]
                : throw new ProblemException($"the entry [{k}] of the {name} must lie between 0 and 1, and is {values[k]}");
        }

        return new Image(width, known.Length / width, pixels);
    }

    private static RecoveryResult Result(Restored restored, int channels, Budget budget)
    {
        Vector4[] pixels = restored.Image.Pixels;
        double[] values =
            [.. Enumerable.Range(0, pixels.Length * channels).Select(k => (double)pixels[k / channels][k % channels])];
        return budget.Result(restored.Status, values, restored.Objective, restored.Optimality);
    }
}
