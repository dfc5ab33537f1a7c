using Frames.Recovery;

namespace Frames.Experiments;

/// <summary>Domain decomposition for ℓ₁ against the plain thresholded iteration (Fornasier; Fornasier and Schönlieb).</summary>
internal sealed class DecomposedThresholding(int trials = 200, int mostSubspaces = 50, int sweeps = 50)
    : Experiment("l1-decomposition", "Decomposed against plain ℓ₁ minimisation")
{
    private const int InnerSteps = 8, RotatedSweeps = 4;
    private const double Alpha = 0.05, RotatedAlpha = 0.005;

    public override Report Perform(Laboratory laboratory)
    {
        List<double[]>[] histories = [.. Enumerable.Range(0, trials).Select(seed => Trial(seed, laboratory))];
        double[] Shares(int method, double cost) =>
            [.. histories.Select(runs => cost * runs[method].Length / runs[0].Length).Order()];
        double[] sequential = Shares(1, InnerSteps / 2.0), rounds = Shares(2, InnerSteps / 4.0);
        double gap = histories.Max(runs => runs.Max(run => run[^1]) / runs.Min(run => run[^1]) - 1);

        LinearProblem wide = Gaussian(40, 200, seed: 0);
        double least = SparseRecovery.Penalised(wide.A, wide.Y, RotatedAlpha).Objective;
        DenseMatrix q = RotatedSubspaces.SingularVectors(wide.A);
        double[] Excess(int subspaces, int inner, int rotated)
        {
            laboratory.Cancellation.ThrowIfCancellationRequested();
            var splitting = new Splitting { Subspaces = subspaces, InnerSteps = inner };
            return [.. Rotating(wide, q, splitting, rotated).Select(value => value / least - 1)];
        }

        double[] plain = Excess(5, 30, 0);
        double[] switched = Excess(5, 30, RotatedSweeps);
        double[] always = Excess(5, 30, sweeps);
        (int Subspaces, int Inner)[] sizes =
            [.. new[] { (2, 2), (4, 4), (10, 40), (50, 80) }.Where(size => size.Item1 <= mostSubspaces)];
        double[][] bySize = [.. sizes.Select(size => Excess(size.Subspaces, size.Inner, RotatedSweeps))];
        static Trace Curve(string label, IEnumerable<double> values, double cost = 1) =>
            new(label, [.. values.Select((value, k) => (cost * (k + 1), value))]);
        IEnumerable<double> Above(int method) => histories[0][method].Select(value => value - histories[0].Min(run => run[^1]));
        PlotAxis excess = new("J / min J − 1", IsLogarithmic: true);

        return new Report($"{trials} Gaussian problems with 10 data and 40 unknowns, ‖T‖ = 0.99, τ = 0.1, two blocks and "
            + $"{InnerSteps} inner steps, until J changes by 10⁻¹⁵. A plain step counts 1 and a block step 1/4. Then one "
            + $"40 × 200 problem with α = {RotatedAlpha}, on subspaces of the right singular vectors.")
        {
            Findings =
            [
                new(Origin.Paper, "In most trials the sequential method needs about half the operations of the plain one.",
                    $"median share {sequential[trials / 2]:0.00}; at most 0.65 in {sequential.Count(share => share <= 0.65)} of "
                    + $"{trials} trials\nparallel, for each of two threads: median {rounds[trials / 2]:0.00}",
                    sequential[trials / 2] <= 0.65),
                new(Origin.Theory, "Sequential and parallel sweeps reach the minimum of the plain iteration.",
                    $"the three values of J differ by at most {gap:0.0e0}, relatively", gap < 1e-8),
                new(Origin.Paper, $"{RotatedSweeps} sweeps on singular vectors speed up the sweeps on blocks that follow.",
                    $"excess after 15 sweeps: {switched[14]:0.0e0} against {plain[14]:0.0e0}", switched[14] < plain[14]),
                new(Origin.Paper, "Rotated subspaces alone stall above the minimum.",
                    $"excess after {sweeps / 2} and {sweeps} sweeps: {always[sweeps / 2 - 1]:0.0e0} and {always[^1]:0.0e0}",
                    always[^1] > Math.Max(always[sweeps / 2 - 1] / 2, 2 * switched[^1])),
                new(Origin.Paper, "More subspaces with more inner steps gain more in each sweep.",
                    Traces.Lines(sizes.Zip(bySize), run => $"{run.First}: excess {run.Second[^1]:0.0e0}"),
                    bySize.Zip(bySize[1..]).All(pair => pair.Second[^1] < pair.First[^1])),
            ],
            Exhibits =
            [
                Traces.Plot("operations", "The first trial", "The functional against the work.",
                    new("operations, in plain steps"), new("J − min J", IsLogarithmic: true),
                    [Curve("Plain", Above(0)), Curve("Sequential", Above(1), InnerSteps / 2.0),
                        Curve("Parallel, each thread", Above(2), InnerSteps / 4.0)]),
                Traces.Plot("rotated", "Five subspaces, 30 inner steps", "Singular vectors against blocks.", new("sweep"), excess,
                    [Curve("Blocks", plain), Curve("Rotated at first", switched), Curve("Rotated throughout", always)]),
                Traces.Plot("subspaces", "Rotated at first", "By subspaces and inner steps.", new("sweep"), excess,
                    sizes.Zip(bySize, (size, values) => Curve($"{size.Subspaces} subspaces, {size.Inner} steps", values))),
            ],
        };
    }

    private static LinearProblem Gaussian(int rows, int columns, int seed)
    {
        var random = new Random(seed);
        var a = new DenseMatrix([.. Enumerable.Range(0, columns).Select(_ => random.Gaussians(rows))]);
        return new LinearProblem(a.Scaled(rowFactors: Vectors.Filled(rows, 1 / a.EstimateNorm())), random.Gaussians(rows));
    }

    private static double Functional(LinearProblem problem, double alpha, double[] u) =>
        new Goal(alpha).Objective(Vectors.Norm(problem.Residual(u)), Vectors.L1Norm(u));

    /// <summary>J after each plain step, each sequential sweep, and each parallel one.</summary>
    private static List<double[]> Trial(int seed, Laboratory laboratory)
    {
        laboratory.Cancellation.ThrowIfCancellationRequested();
        LinearProblem problem = Gaussian(10, 40, seed);
        double[] History(Action step, double[] u)
        {
            List<double> values = [];
            while (values is not [.., double before, double last] || before - last > 1e-15)
            {
                step();
                values.Add(Functional(problem, Alpha, u));
            }

            return [.. values];
        }

        var plain = new Ista(problem, new Thresholds(Alpha), stepSize: 1);
        SubspaceCorrection Split(bool parallel) => new DecomposedIsta(
            problem, Alpha, new double[40], 1, new() { InnerSteps = InnerSteps, Parallel = parallel }).Correction;
        SubspaceCorrection inTurn = Split(false);
        SubspaceCorrection atOnce = Split(true);
        return [History(() => plain.Step(), plain.U), History(inTurn.Sweep, inTurn.U), History(atOnce.Sweep, atOnce.U)];
    }

    private IEnumerable<double> Rotating(LinearProblem problem, DenseMatrix q, Splitting splitting, int rotatedSweeps)
    {
        var rotated = new RotatedSubspaces(problem.A, problem.Y, Vectors.Filled(q.Rows, RotatedAlpha), 1, splitting, q);
        for (int sweep = 0; sweep < rotatedSweeps; sweep++)
        {
            rotated.Sweep();
            yield return Functional(problem, RotatedAlpha, rotated.U);
        }

        var blocks = new DecomposedIsta(problem, RotatedAlpha, new double[q.Rows], 1, splitting);
        blocks.MoveTo(rotated.U);
        for (int sweep = rotatedSweeps; sweep < sweeps; sweep++)
        {
            blocks.Step();
            yield return Functional(problem, RotatedAlpha, blocks.U);
        }
    }
}
