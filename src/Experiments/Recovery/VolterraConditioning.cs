using Frames.Recovery;
using MathNet.Numerics.LinearAlgebra;

namespace Frames.Experiments;

/// <summary>What a preconditioner does to the submatrices on which a thresholded iteration runs.</summary>
internal sealed class VolterraConditioning(int level = 13, int blockLevel = 10)
    : Experiment("volterra-conditioning", "Integration: condition numbers of submatrices")
{
    private const int Samples = 10;

    public override Report Perform(Laboratory laboratory)
    {
        int coarser = laboratory.Full ? blockLevel + 1 : blockLevel;
        VolterraModel fine = new(level);
        VolterraModel coarse = new(coarser);
        int[] sizes = laboratory.Full ? [25, 50, 100, 200, 400, 700, 999] : [25, 50, 100, 200];

        // As in the paper, a submatrix holds at most an eighth of the basis.
        Trace Measure(string label, ILinearOperator a) =>
            new(label, [.. sizes.Where(size => 8 * size < a.Columns)
                .Select(size => ((double)size, MeanCondition(a, size, laboratory)))]);
        LinearProblem Problem(VolterraModel model) => new(model.K, new double[model.K.Rows]);

        Trace plain = Measure($"No preconditioner, {fine.K.Columns} functions", fine.K);
        Trace diagonal = Measure($"Diagonal, {fine.K.Columns} functions", Problem(fine).Preconditioned().A);
        Trace rival = Measure($"Diagonal, {coarse.K.Columns} functions", Problem(coarse).Preconditioned().A);
        Trace blocks = Measure($"Blocks, {coarse.K.Columns} functions",
            new BlockPreconditioner(coarse.K, coarse.Blocks).Transform(Problem(coarse)).A);
        double size = plain.Points[^1].X;
        double before = plain.Points.Max(at => at.Y);
        double after = diagonal.Points.Max(at => at.Y);
        double gain = rival.Points.Zip(blocks.Points, (first, second) => first.Y / second.Y).Max();

        return new Report($"The Gram matrix G of u ↦ ∫₀ᵗ u in the linear Primbs basis with {fine.K.Columns} functions. Each "
            + $"point is the mean over {Samples} random principal submatrices. Blocks are levels; they are tried on "
            + $"{coarse.K.Columns} functions.")
        {
            Findings =
            [
                new(Origin.Paper, "Diagonal preconditioning lowers the condition numbers by orders of magnitude, to below 10².",
                    $"Up to size {size}: from {before:0.0e0} to {after:0.0}", before > 1e3 * after && after < 100),
                new(Origin.Paper, "Without it, they exceed 10⁸ at sizes below 1000.",
                    $"Up to size {size}: {before:0.0e0}", before > 1e8 ? true : laboratory.Full ? false : null),
                new(Origin.Paper, "Blocks are hardly better than the diagonal.",
                    $"Better by at most a factor {gain:0.0}", gain < 3),
            ],
            Exhibits =
            [
                Traces.Plot("condition", "Random principal submatrices", "Mean condition number against size.",
                    new("size"), new("condition number", IsLogarithmic: true), [plain, diagonal, rival, blocks]),
            ],
        };
    }

    private static double MeanCondition(ILinearOperator a, int size, Laboratory laboratory)
    {
        var random = new Random(size);
        int[] all = [.. Enumerable.Range(0, a.Columns)];
        return Enumerable.Range(0, Samples).Average(_ =>
        {
            laboratory.Cancellation.ThrowIfCancellationRequested();
            random.Shuffle(all);
            int[] chosen = all[..size];
            var gram = Matrix<double>.Build.DenseOfColumnArrays(chosen.Select(j => Entries(a.Column(j), chosen)));
            double[] values = [.. gram.Evd(Symmetricity.Symmetric).EigenValues.Select(value => value.Real)];
            return values.Max() / values.Min();
        });

        double[] Entries(double[] column, int[] chosen)
        {
            if (a is StoredMatrix stored)
                return Array.ConvertAll(chosen, i => stored.DotColumn(i, column));
            double[] whole = a.ApplyAdjoint(column);
            return Array.ConvertAll(chosen, i => whole[i]);
        }
    }
}
