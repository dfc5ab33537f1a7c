using System.Runtime.ExceptionServices;

namespace Frames.Recovery;

/// <summary>
/// Replaces x by the z that minimises ‖z − x‖² + step · P(z, rest) over one block, where the rest of the unknowns keep their
/// values in <paramref name="whole"/>. An inexact map can fall back on the block's <paramref name="current"/> value.
/// </summary>
internal delegate void ObliqueShrinkage(Span<double> x, ReadOnlySpan<double> current, ReadOnlySpan<double> whole, double step);

/// <summary>
/// The thresholded Landweber iteration on one block of unknowns at a time (Fornasier 2007; Fornasier and Schönlieb 2009).
/// A sweep lowers ‖A u − y‖² + P(u) by at least (1/τ − ‖A‖²) times the squared inner steps, divided by the number of blocks
/// in the parallel form. Its limit minimises the functional if P is a sum over the blocks, and need not otherwise.
/// </summary>
internal sealed class SubspaceCorrection
{
    /// <summary>With fewer unknowns, waking a thread costs more than it saves.</summary>
    public const int WorthThreads = 128;

    private readonly ILinearOperator a;
    private readonly double[] y;
    private readonly Splitting splitting;
    private readonly Block[] blocks;

    /// <param name="a">A.</param>
    /// <param name="y">The data.</param>
    /// <param name="stepSize">τ.</param>
    /// <param name="splitting">The order of the steps.</param>
    /// <param name="borders">The first unknown of each block, and then their end.</param>
    /// <param name="shrinkage">Makes the map of the block with this start and end.</param>
    public SubspaceCorrection(
        ILinearOperator a, double[] y, double stepSize, Splitting splitting, int[] borders,
        Func<int, int, ObliqueShrinkage> shrinkage)
    {
        (this.a, this.y, this.splitting, U, Residual) = (a, y, splitting, new double[a.Columns], [.. y]);
        blocks = [.. borders.Zip(borders[1..], (start, end) =>
            new Block(new ColumnView(a, start, end - start), start, stepSize, shrinkage(start, end)))];
    }

    /// <summary>The iterate, at first 0. Change it only through <see cref="MoveTo"/>.</summary>
    public double[] U { get; }

    /// <summary>y − A u.</summary>
    public double[] Residual { get; }

    /// <summary>The sum of the squared inner steps of the last sweep.</summary>
    public double SquaredSteps => blocks.Sum(block => block.SquaredSteps);

    public void MoveTo(ReadOnlySpan<double> u)
    {
        u.CopyTo(U);
        a.Residual(U, y, Residual);
    }

    public void Sweep()
    {
        if (splitting.Parallel)
        {
            SweepAtOnce();
            return;
        }

        foreach (Block block in blocks)
        {
            block.Correct(U, Residual, splitting.InnerSteps);
            block.Iteration.U.CopyTo(U, block.Start);
            block.Iteration.Residual.CopyTo(Residual, 0);
        }
    }

    private void SweepAtOnce()
    {
        void Correct(Block block) => block.Correct(U, Residual, splitting.InnerSteps);
        try
        {
            if (U.Length < WorthThreads)
                Array.ForEach(blocks, Correct);
            else
                Parallel.ForEach(blocks, Correct);
        }
        catch (AggregateException faults)
        {
            ExceptionDispatchInfo.Throw(faults.InnerExceptions[0]);
        }

        // The mean of the points that the blocks reached. Taking all corrections whole would oscillate.
        foreach (Block block in blocks)
        {
            double[] reached = block.Iteration.U;
            for (int j = 0; j < reached.Length; j++)
                U[block.Start + j] += (reached[j] - U[block.Start + j]) / blocks.Length;
        }

        a.Residual(U, y, Residual);
    }

    private sealed class Block
    {
        private readonly ColumnView columns;
        private readonly ObliqueShrinkage shrink;

        /// <summary>What the other blocks leave of y.</summary>
        private readonly double[] share;

        public Block(ColumnView columns, int start, double stepSize, ObliqueShrinkage shrink)
        {
            (this.columns, Start, this.shrink, share) = (columns, start, shrink, new double[columns.Rows]);
            Iteration = new Landweber(columns, share, stepSize);
        }

        public int Start { get; }

        public Landweber Iteration { get; }

        public double SquaredSteps { get; private set; }

        public void Correct(double[] u, double[] residual, int steps)
        {
            ReadOnlySpan<double> own = u.AsSpan(Start, columns.Columns);
            columns.Apply(own, share);
            Vectors.AddScaled(share, 1, residual);
            Iteration.MoveTo(own);
            Shrinkage frozen = (x, step) => shrink(x, Iteration.U, u, step);
            SquaredSteps = 0;
            for (int k = 0; k < steps; k++)
                SquaredSteps += Math.Pow(Iteration.Step(frozen), 2);
        }
    }
}
