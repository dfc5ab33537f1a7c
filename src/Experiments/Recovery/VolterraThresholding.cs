using Frames.Recovery;

namespace Frames.Experiments;

/// <summary>
/// Constant and decreasing thresholds, with and without a preconditioner, on differentiation as an inverse problem.
/// </summary>
internal sealed class VolterraThresholding(int level = 8, int steps = 20_000)
    : Experiment("volterra-thresholding", "Integration: ISTA and its variants")
{
    private static readonly double[] Alphas = [1e-4, 1e-5, 1e-6, 1e-7];

    public override Report Perform(Laboratory laboratory)
    {
        (LinearProblem problem, double[] truth) = new VolterraModel(laboratory.Full ? 12 : level).Problem();
        Contest[] contests =
            [.. Alphas.Select(alpha => new Contest(problem, alpha, 0.05 * Vectors.L1Norm(truth), steps, laboratory))];
        Contest smallest = contests[^1];
        string Each(Func<Contest, string> figures) =>
            Traces.Lines(contests, contest => $"α = {contest.Alpha:0e0}: {figures(contest)}");
        static double Early(History history) =>
            history.Samples.Where(sample => sample.Step <= 300).Max(sample => sample.Nonzeros);
        double Digits(History history) =>
            Math.Log10(history.Samples.First(at => 2 * at.Step >= steps).Error / history.Last.Error);
        static double Overshoot(History history) => history.Samples.Max(sample => sample.L1Norm) / history.Last.L1Norm;

        return new Report($"{problem.A.Columns} wavelet coefficients, exact data for {Vectors.Nonzeros(truth)} of them, and "
            + $"{steps} steps from zero. D stands for the thresholds α + 0.05‖u‖₁·0.99ⁿ, P for the diagonal preconditioner, "
            + "and A for products that are only accurate to the thresholds' excess or a tenth of the last step. Errors are "
            + "distances to the minimiser, from the active-set method.")
        {
            Findings =
            [
                new(Origin.Paper, "The preconditioned iterations are clearly faster at every α.",
                    Each(c => $"error {c.P.Last.Error:0.0e0} (P) and {c.Pd.Last.Error:0.0e0} (PD) "
                        + $"against {c.Plain.Last.Error:0.0e0}"),
                    contests.All(c => Math.Max(c.P.Last.Error, c.Pd.Last.Error) < 0.5 * c.Plain.Last.Error)),
                new(Origin.Paper, "In the long run ISTA and D-ISTA are alike.",
                    Each(c => $"the second half gains {Digits(c.Plain):0.00} and {Digits(c.D):0.00} digits"),
                    contests.All(c => Math.Abs(Digits(c.D) - Digits(c.Plain)) < 0.25 * Digits(c.Plain))),
                new(Origin.Paper, "Decreasing thresholds keep the early supports small.",
                    Each(c => $"at most {Early(c.D)} (D) against {Early(c.Plain)}, "
                        + $"and {Early(c.Pd)} (PD) against {Early(c.P)}, in 300 steps"),
                    contests.All(c => Early(c.D) < Early(c.Plain) && Early(c.Pd) < Early(c.P))),
                new(Origin.Paper, "For small α the preconditioned supports are much smaller.",
                    Each(c => $"{c.Pd.Last.Nonzeros} (PD) and {c.P.Last.Nonzeros} (P) against {c.Plain.Last.Nonzeros}; "
                        + $"the minimiser has {Vectors.Nonzeros(c.Minimiser)}"),
                    Math.Max(smallest.P.Last.Nonzeros, smallest.Pd.Last.Nonzeros) < 0.7 * smallest.Plain.Last.Nonzeros),
                new(Origin.Paper, "P-ISTA approaches its limit from larger ‖u‖₁; for the other three ‖u‖₁ grows.",
                    $"Largest over last ‖u‖₁ at α = {smallest.Alpha:0e0}:\n"
                        + Traces.Lines(smallest.All.SkipLast(1), history => $"{history.Label}: {Overshoot(history):0.00}"),
                    Overshoot(smallest.P) > 1.05
                        && new[] { smallest.Plain, smallest.D, smallest.Pd }.All(other => Overshoot(other) < 1.05)),
                new(Origin.Theory, "With inexact products, PDA-ISTA converges as fast as PD-ISTA.",
                    Each(c => $"error {c.Pda.Last.Error:0.0e0}, with {c.WorkShare:0%} of the entries that exact products read"),
                    contests.All(c => c.Pda.Last.Error < 2 * c.Pd.Last.Error + 1e-10)),
            ],
            Exhibits =
            [
                .. contests.Select(c => c.Plot($"error-{c.Alpha:0e0}", "Error against steps.", new("step"), new("ℓ₂ error", true),
                    sample => (sample.Step, Math.Max(sample.Error, 1e-13)))),
                .. new[] { contests[1], smallest }.Select(c => c.Plot($"support-{c.Alpha:0e0}", "Support size against steps.",
                    new("step", true), new("non-zero coefficients"), sample => (sample.Step, sample.Nonzeros))),
                smallest.Plot("path", "The residual against the ℓ₁ norm.", new("ℓ₁ norm"), new("residual", true),
                    sample => (sample.L1Norm, sample.Residual)),
            ],
        };
    }

    private sealed record Sample(int Step, double Error, int Nonzeros, double L1Norm, double Residual);

    private sealed record History(string Label, List<Sample> Samples)
    {
        public Sample Last => Samples[^1];
    }

    /// <summary>The five iterations at one α.</summary>
    private sealed class Contest
    {
        public Contest(LinearProblem problem, double alpha, double excess, int steps, Laboratory laboratory)
        {
            Alpha = alpha;
            Minimiser = laboratory.Minimiser(problem.A, problem.Y, alpha);
            LinearProblem scaled = problem.Preconditioned();
            Thresholds constant = new(alpha), falling = new(alpha, excess);
            Plain = Exact("ISTA", problem, constant);
            D = Exact("D-ISTA", problem, falling);
            P = Exact("P-ISTA", scaled, constant);
            Pd = Exact("PD-ISTA", scaled, falling);

            var equation = new NormalEquation(scaled.A, scaled.Y);
            var adaptive = new AdaptiveIsta(equation, j => scaled.Weights[j], 1 / equation.Spectrum.Upper);
            double length = 0;
            void AdaptiveStep(int n)
            {
                double accuracy = Math.Max(falling.At(n) - alpha, 0.1 * length * equation.Spectrum.Upper);
                length = adaptive.Step(falling.At(n), accuracy);
            }

            Pda = Record(
                "PDA-ISTA",
                AdaptiveStep,
                () => [.. scaled.Weights.Select((weight, j) => weight * adaptive.U.GetValueOrDefault(j))]);
            WorkShare = (double)equation.Work.Used / equation.Work.Exact;

            History Exact(string label, LinearProblem on, Thresholds thresholds)
            {
                var ista = new Ista(on, thresholds);
                return Record(label, _ => ista.Step(), () => Vectors.Times(ista.U, on.Weights));
            }

            History Record(string label, Action<int> step, Func<double[]> iterate)
            {
                List<Sample> samples = [];
                for (int n = 1; n <= steps; n++)
                {
                    laboratory.Cancellation.ThrowIfCancellationRequested();
                    step(n - 1);
                    if (!Traces.IsSampled(n) && n < steps)
                        continue;
                    double[] u = iterate();
                    samples.Add(new(n, Vectors.Distance(u, Minimiser), Vectors.Nonzeros(u),
                        Vectors.L1Norm(u), Vectors.Norm(problem.Residual(u))));
                }

                return new History(label, samples);
            }
        }

        public double Alpha { get; }

        public double[] Minimiser { get; }

        public History Plain { get; }

        public History D { get; }

        public History P { get; }

        public History Pd { get; }

        public History Pda { get; }

        public double WorkShare { get; }

        public History[] All => [Plain, D, P, Pd, Pda];

        public Exhibit Plot(string name, string caption, PlotAxis x, PlotAxis y, Func<Sample, (double, double)> point) =>
            Traces.Plot(
                name, $"α = {Alpha:0e0}", caption, x, y,
                All.Select(history => new Trace(history.Label, [.. history.Samples.Select(point)])));
    }
}
