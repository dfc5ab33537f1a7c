using System.Numerics;
using Frames.Recovery;

namespace Frames.Experiments;

/// <summary>Recolouring by total variation (Fornasier and March) and by wavelets (Fornasier, Ramlau and Teschke).</summary>
internal sealed class SparseColours(int side = 512) : Experiment("recolouring", "Recolouring from 3% of the pixels")
{
    private const int Steps = 10;
    private const float Gamma = 0.8f;

    private static readonly Vector4 Xi = new(0.35f, 0.45f, 0.2f, 0);

    public override Report Perform(Laboratory laboratory)
    {
        Image original = Landscape.Draw(side, side);
        bool[] known = Landscape.Scatter(side * side, 0.03);
        float[] grey = [.. original.Pixels.Select(x => MathF.Round(255 * MathF.Pow(Vector4.Dot(Xi, x), Gamma)) / 255)];
        Image given = original with { Pixels = [.. original.Pixels.Select((x, i) => known[i] ? x : Image.Grey(grey[i]))] };
        var problem = new Recolouring(grey, given, known);

        (Image Image, string Figures) Solve(RecolourMethod method)
        {
            Budget budget = Recolouring.Budget(method, new(), laboratory.Cancellation);
            Image image = problem.Solve(method, budget).Image;
            laboratory.Cancellation.ThrowIfCancellationRequested();
            return (image, $"{original.Psnr(image):0.0} dB after {budget.Iterations} iterations, {budget.Seconds:0.0} s");
        }

        List<(double Step, double Psnr)> history = [];
        Reweighting iteration = problem.Variation();
        Budget open = new(new(), Steps, laboratory.Cancellation);
        for (int step = 1; step <= Steps; step++)
        {
            iteration.Step(open);
            history.Add((step, original.Psnr(problem.Finish(iteration.Image))));
        }

        var (tv, wavelet) = (Solve(RecolourMethod.Tv), Solve(RecolourMethod.Wavelet));
        double plain = original.Psnr(original.Map(x => Image.Grey(Vector4.Dot(Xi, x))));
        double agreement = tv.Image.Psnr(wavelet.Image);
        Vector4 xi = problem.Map.Xi;

        return new Report($"A {side} × {side} image turns grey by (0.35 R + 0.45 G + 0.2 B)^{Gamma}, which the methods are not "
            + "told, and keeps its colour at 3% of the pixels, chosen at random. Figures are peak signal-to-noise ratios.")
        {
            Findings =
            [
                new(Origin.Paper, "3% of the pixels give a good result: here, at least 6 dB above the grey image.",
                    $"grey, without its curve: {plain:0.0} dB\ntotal variation: {tv.Figures}\nwavelets: {wavelet.Figures}",
                    Math.Min(original.Psnr(tv.Image), original.Psnr(wavelet.Image)) >= plain + 6),
                new(Origin.Paper, $"3 to 4 reweightings suffice: here, {Steps} gain less than 0.5 dB more.",
                    $"{history[3].Psnr:0.0} dB, then {history[^1].Psnr:0.0} dB", history[^1].Psnr < history[3].Psnr + 0.5),
                new(Origin.Paper, "The two methods agree to about 30 dB, or better.", $"{agreement:0.0} dB", agreement >= 29),
                new(Origin.Paper, "The grey map can be fitted on the known pixels.",
                    $"ξ = ({xi.X:0.000}, {xi.Y:0.000}, {xi.Z:0.000}), scatter {255 * problem.Map.Scatter:0.00} of 255 levels",
                    Vector4.Distance(xi, Xi) < 0.01),
            ],
            Exhibits =
            [
                Snapshot.Of("data", "Data", "Grey, with 3% of the pixels in colour.", given, original),
                Snapshot.Of("tv", "Total variation", tv.Figures + ".", tv.Image, original),
                Snapshot.Of("wavelet", "Wavelets", wavelet.Figures + ".", wavelet.Image, original),
                Snapshot.Of("original", "Original", "Drawn by the program.", original),
                Traces.Plot("steps", "Total variation", "The distance from the original.", new("reweighting"), new("dB"),
                    [new Trace("Peak signal-to-noise ratio", history)]),
            ],
        };
    }
}
