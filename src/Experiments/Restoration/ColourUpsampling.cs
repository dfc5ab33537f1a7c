using System.Numerics;
using Frames.Recovery;

namespace Frames.Experiments;

/// <summary>Sharp luminance lends its edges to blurred colours, through joint sparsity (Fornasier and Rauhut).</summary>
internal sealed class ColourUpsampling(int side = 256) : Experiment("colour-upsampling", "Colour upsampling for each q")
{
    private const int Factor = 4, Levels = 4, Rounds = 15, InnerSteps = 7, Reach = 6;
    private const double Theta = 10, Omega = 0.05, Blur = 2;

    /// <summary>A row vector of red, green and blue times this is Y, I and Q.</summary>
    private static readonly Matrix4x4 ToYiq =
        new(0.299f, 0.596f, 0.211f, 0, 0.587f, -0.274f, -0.523f, 0, 0.114f, -0.322f, 0.312f, 0, 0, 0, 0, 1);

    private static readonly (string Name, ChannelNorm Q)[] Norms =
        [("1", ChannelNorm.Sum), ("2", ChannelNorm.Euclidean), ("∞", ChannelNorm.Maximum)];

    public override Report Perform(Laboratory laboratory)
    {
        Image original = Landscape.Draw(side, side);
        double[] truth =
            [.. original.Pixels.Select(x => 255 * Vector4.Transform(x, ToYiq)).SelectMany(x => new double[] { x.X, x.Y, x.Z })];
        var basis = new Daubechies(side, side, 3, Levels, moments: 3);
        ILinearOperator camera = Camera();
        ILinearOperator t = LinearOperator.MatrixFree(
            camera.Rows,
            camera.Columns,
            (u, y) => camera.Apply(basis.Apply(u), y),
            (y, u) => basis.ApplyAdjoint(camera.ApplyAdjoint(y), u));
        double[] data = camera.Apply(truth), rho = [.. basis.Scales.Select(j => Math.ScaleB(20, -j))];

        (Trace Errors, double[] Pixels) Run(string name, ChannelNorm q, bool adapts)
        {
            var landweber = new Landweber(t, data, stepSize: 0.98);
            double[] Each(double value) => Vectors.Filled(rho.Length, value);
            var terms = new JointTerms(q, 3, rho, Each(adapts ? Theta : double.PositiveInfinity), Each(adapts ? Omega : 0));
            var scheme = new TwoLoopScheme(landweber, terms, InnerSteps);
            List<(double, double)> errors = [];
            for (int round = 1; round <= Rounds; round++)
            {
                laboratory.Cancellation.ThrowIfCancellationRequested();
                scheme.Step();
                errors.Add((round * InnerSteps, ChromaError(basis.Apply(landweber.U), truth)));
            }

            return (new Trace($"q = {name}", errors), basis.Apply(landweber.U));
        }

        (Trace Errors, double[] Pixels)[] fixedRuns = [.. Norms.Select(norm => Run(norm.Name, norm.Q, adapts: false))];
        (Trace Errors, double[] Pixels)[] adapted = [.. Norms.Select(norm => Run(norm.Name, norm.Q, adapts: true))];
        double[] fixedErrors = [.. fixedRuns.Select(run => run.Errors.Points[^1].Y)];
        double[] adaptedErrors = [.. adapted.Select(run => run.Errors.Points[^1].Y)];
        static Finding Order(string how, double[] e) => new(
            Origin.Paper, $"With {how} weights, the error of I and Q is lowest for q = ∞, then q = 2, then q = 1.",
            Traces.Lines(Norms.Zip(e), run => $"q = {run.First.Name}: {run.Second:0.00}"), e[2] < e[1] && e[1] < e[0]);
        double fixedGap = fixedErrors[0] - fixedErrors[2];
        double adaptedGap = adaptedErrors[0] - adaptedErrors[2];
        Exhibit Errors(string name, string title, IEnumerable<(Trace Errors, double[])> runs) => Traces.Plot(
            name, title, "Root mean square error of I and Q.", new("step"), new("error"), runs.Select(run => run.Errors));

        return new Report($"A {side} × {side} image in 0–255. Y is known; I and Q are blurred over {Blur} pixels and "
            + $"sampled at every {Factor}th. Daubechies wavelets stand in for the paper's curvelets, with ρ = 20·2⁻ʲ on scale j. "
            + $"Fixed weights have ω = 0; adapted ones have θ = {Theta} and ω = {Omega}, and change every {InnerSteps} steps.")
        {
            Findings =
            [
                Order("fixed", fixedErrors),
                Order("adapted", adaptedErrors),
                new(Origin.Paper, "Adapting the weights widens the gap between q = 1 and q = ∞.",
                    $"{adaptedGap:0.00} against {fixedGap:0.00}", adaptedGap > fixedGap),
            ],
            Exhibits =
            [
                Snapshot.Of("original", "Original", "Drawn by the program.", original),
                Snapshot.Of("sum", "q = 1", "Fixed weights.", Picture(fixedRuns[0].Pixels), original),
                Snapshot.Of("maximum", "q = ∞", "Fixed weights.", Picture(fixedRuns[2].Pixels), original),
                Errors("fixed", "Fixed weights", fixedRuns),
                Errors("adapted", "Adapted weights", adapted),
            ],
        };
    }

    private static double ChromaError(double[] x, double[] truth) =>
        Math.Sqrt(Enumerable.Range(0, x.Length).Where(j => j % 3 > 0).Average(j => (x[j] - truth[j]) * (x[j] - truth[j])));

    /// <summary>All of Y, and then samples of the periodically blurred I and Q, scaled so that each part has norm 1.</summary>
    private ILinearOperator Camera()
    {
        double[] bell = [.. Enumerable.Range(-Reach, 2 * Reach + 1).Select(k => Math.Exp(-k * k / (2 * Blur * Blur)))];
        int coarse = side / Factor;
        int pixels = side * side;
        double scale = Factor / Math.Pow(bell.Sum(), 2);
        int Near(int sample, int k) => (Factor * sample + k - Reach + side) % side;
        IEnumerable<(int, int, double)> chroma =
            from row in Enumerable.Range(0, 2 * coarse * coarse)
            from k in Enumerable.Range(0, bell.Length * bell.Length)
            let pixel = Near(row / 2 / coarse, k / bell.Length) * side + Near(row / 2 % coarse, k % bell.Length)
            select (pixels + row, 3 * pixel + 1 + row % 2, scale * bell[k / bell.Length] * bell[k % bell.Length]);
        return LinearOperator.Sparse(
            pixels + 2 * coarse * coarse, 3 * pixels, Enumerable.Range(0, pixels).Select(i => (i, 3 * i, 1.0)).Concat(chroma));
    }

    private Image Picture(double[] yiq)
    {
        Matrix4x4.Invert(ToYiq, out Matrix4x4 toRgb);
        return new Image(side, side, [.. yiq.Chunk(3).Select(x =>
            Image.Clamp(Vector4.Transform(new Vector4((float)x[0], (float)x[1], (float)x[2], 0) / 255, toRgb)))]);
    }
}
