using System.Buffers;
using System.Runtime.CompilerServices;

namespace Frames;

/// <summary>
/// Lowers the leaves' local dual norms by fluxes between them. A flux that one leaf gains and its neighbour loses changes
/// nothing for continuous test functions, and neither does one through a wall where u is given; a Robin wall takes one
/// at a price. So the norms stay a bound, and no longer count what only passes through.
/// Along each chain of leaves that share whole faces, the best fluxes solve a
/// tridiagonal system for each line of modes. It is cyclic for a ring: a chain that closes through a seam.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe class Equilibration
{
    private const int None = -1;

    private readonly ElementSet set;
    private readonly HigherDegrees higher;
    private readonly Tiling tiling;
    private readonly int axis;

    /// <summary>The leaf that shares each one's upper face, and the first leaf of each chain.</summary>
    private readonly int[] next, heads;

    /// <summary>For each leaf, whether it is the first of a ring.</summary>
    private readonly bool[] startsRing;
    private readonly double[] atLower = new double[8], atUpper = new double[8];

    /// <param name="set">The leaves.</param>
    /// <param name="higher">The test functions.</param>
    /// <param name="axis">Along which the chains run.</param>
    public Equilibration(ElementSet set, HigherDegrees higher, int axis)
    {
        this.higher = higher;
        this.set = set;
        this.axis = axis;
        tiling = set.Family.Tiling;
        tiling.Reference.Evaluate(0, 0, atLower);
        tiling.Reference.Evaluate(1, 0, atUpper);
        next = new int[set.Leaves.Length];
        Array.Fill(next, None);
        var follows = new bool[next.Length];
        List<(int Before, int Behind)> atSeam = [];
        foreach (Part part in set.Parts)
        {
            if (part.PointAxes != 1 << axis || int.PopCount(part.Cells) != 2 || part.Leaves is not [Leaf first, Leaf second])
                continue;

            // The search lists the leaves by their coordinates.
            (int lower, int upper) = (set.NumberOf(first.Tile), set.NumberOf(second.Tile));
            if (part.SeamAxes != 0)
            {
                atSeam.Add((upper, lower));
                continue;
            }

            next[lower] = upper;
            follows[upper] = true;
        }

        startsRing = new bool[next.Length];
        foreach ((int before, int behind) in atSeam)
        {
            startsRing[behind] = LastFrom(behind) == before;
            if (startsRing[behind])
                continue;
            next[before] = behind;
            follows[behind] = true;
        }

        heads = [.. Enumerable.Range(0, next.Length).Where(leaf => !follows[leaf])];
    }

    private int Lines => tiling.TileSize / 8;

    /// <summary>For each leaf, sets a bit for each side at which its chain ends although the domain does not.</summary>
    public void MarkHangingSides(int[] sides)
    {
        void Mark(int leaf, Side side) => sides[leaf] |= set.Leaves[leaf][side] == Wall.Open ? 1 << side.Number : 0;
        foreach (int head in heads.Where(head => !startsRing[head]))
        {
            Mark(head, new Side(axis, Upper: false));
            Mark(LastFrom(head), new Side(axis, Upper: true));
        }
    }

    /// <summary>Adds the fluxes to the residuals along another axis, which lie tile by tile.</summary>
    /// <param name="residuals">The residuals.</param>
    /// <param name="along">Their axis.</param>
    /// <param name="inWalls">For each leaf, what its Robin walls take of the squared norm is added here.</param>
    public void Apply(double* residuals, int along, double[] inWalls) =>
        tiling.Workers.ForBatches(heads.Length, next.Length, (start, end) =>
        {
            List<int> chain = [];
            foreach (int head in heads.AsSpan(start..end))
            {
                chain.Clear();
                for (int leaf = head; leaf != None; leaf = next[leaf])
                    chain.Add(leaf);
                Affine[] fluxes = ArrayPool<Affine>.Shared.Rent(chain.Count * Lines);
                var r = new Tiles(residuals, tiling.TileSize, chain);
                Solve(chain, r, along, fluxes, inWalls);
                if (startsRing[head])
                    CloseRing(chain, r, along, fluxes, inWalls);
                ArrayPool<Affine>.Shared.Return(fluxes);
            }
        });

    private int LastFrom(int leaf)
    {
        while (next[leaf] != None)
            leaf = next[leaf];
        return leaf;
    }

    /// <summary>
    /// Adds the best flux through the seam to a ring that was solved as an open chain. A unit flux there, with the inner fluxes
    /// that are best for it, changes the residuals r by some e, so the least residuals are orthogonal to e.
    /// </summary>
    private void CloseRing(List<int> chain, Tiles r, int along, Affine[] fluxes, double[] inWalls)
    {
        int size = tiling.TileSize;
        double[] memory = ArrayPool<double>.Shared.Rent(chain.Count * size);
        memory.AsSpan(0, chain.Count * size).Clear();
        fixed (double* start = memory)
        {
            var e = new Tiles(start, size, numbers: null);
            for (int entry = 0; entry < size; entry++)
            {
                e[0][entry] = -atLower[TileEntry.Slot(entry, axis)];
                e[chain.Count - 1][entry] = atUpper[TileEntry.Slot(entry, axis)];
            }

            Solve(chain, e, along, fluxes, inWalls);
            SubtractProjection(chain, r, e, along);
        }

        ArrayPool<double>.Shared.Return(memory);
    }

    /// <summary>r −= e (r, e)/(e, e) on each line of modes, in the inner product of the dual norms.</summary>
    private void SubtractProjection(List<int> chain, Tiles r, Tiles e, int along)
    {
        double* weights = stackalloc double[TileEntry.Most];
        Span<double> products = stackalloc double[Lines], squares = stackalloc double[Lines];
        products.Clear();
        squares.Clear();
        int stride = TileEntry.Stride(axis);
        for (int link = 0; link < chain.Count; link++)
        {
            higher.WriteCompliance(set.Leaves[chain[link]], along, weights);
            double* residual = r[link], change = e[link];
            for (int line = 0; line < Lines; line++)
            {
                for (int mode = 0, entry = FirstEntry(line, stride); mode < 8; mode++, entry += stride)
                {
                    products[line] += weights[entry] * change[entry] * residual[entry];
                    squares[line] += weights[entry] * change[entry] * change[entry];
                }
            }
        }

        for (int link = 0; link < chain.Count; link++)
        {
            double* residual = r[link], change = e[link];
            for (int line = 0; line < Lines; line++)
            {
                double flux = products[line] / squares[line];
                for (int mode = 0, entry = FirstEntry(line, stride); mode < 8; mode++, entry += stride)
                    residual[entry] -= flux * change[entry];
            }
        }
    }

    private void Solve(List<int> chain, Tiles residuals, int along, Affine[] fluxes, double[] inWalls)
    {
        double* weights = stackalloc double[TileEntry.Most], above = stackalloc double[Lines];
        double* lowerWall = stackalloc double[Lines], upperWall = stackalloc double[Lines];
        bool isFreeBelow = WallCompliance(chain[0], upper: false, along, lowerWall);
        bool isFreeAbove = WallCompliance(chain[^1], upper: true, along, upperWall);
        if (chain.Count == 1 && !isFreeBelow && !isFreeAbove)
            return;
        Affine* costs = stackalloc Affine[Lines];
        for (int line = 0; line < Lines; line++)
            costs[line] = new Affine(isFreeBelow ? lowerWall[line] : 0, 0);
        int stride = TileEntry.Stride(axis);
        for (int link = 0; link < chain.Count; link++)
        {
            higher.WriteCompliance(set.Leaves[chain[link]], along, weights);
            double* r = residuals[link];
            bool hasFlux = link > 0 || isFreeBelow;
            for (int line = 0; line < Lines; line++)
            {
                int first = FirstEntry(line, stride);
                fluxes[link * Lines + line] = Eliminate(ref costs[line], r + first, weights + first, stride, hasFlux);
            }
        }

        for (int line = 0; line < Lines; line++)
        {
            above[line] = isFreeAbove ? -costs[line].Offset / (costs[line].Slope + upperWall[line]) : 0;
            inWalls[chain[^1]] += isFreeAbove ? upperWall[line] * above[line] * above[line] : 0;
        }

        for (int link = chain.Count - 1; link >= 0; link--)
        {
            for (int line = 0; line < Lines; line++)
            {
                double* r = residuals[link] + FirstEntry(line, stride);
                double below = fluxes[link * Lines + line].At(above[line]);
                for (int mode = 0; mode < 8; mode++)
                    r[mode * stride] += above[line] * atUpper[mode] - below * atLower[mode];
                above[line] = below;
            }
        }

        for (int line = 0; line < Lines && isFreeBelow; line++)
            inWalls[chain[0]] += lowerWall[line] * above[line] * above[line];
    }

    /// <summary>Tells whether a wall takes a flux σ, and writes for each line its cost over σ²: 0 where u is given.</summary>
    private bool WallCompliance(int number, bool upper, int along, double* costs)
    {
        Leaf leaf = set.Leaves[number];
        var side = new Side(axis, upper);
        double robin = leaf[side] == Wall.Fixed ? double.PositiveInfinity : leaf.Material.Robin(side);
        double conductance = robin * leaf.Tile.Area(side);
        for (int line = 0; line < Lines && conductance > 0; line++)
            costs[line] = 1 / (conductance * higher.Mass(TileEntry.Slot(FirstEntry(line, TileEntry.Stride(axis)), along)));
        return conductance > 0;
    }

    /// <summary>As <see cref="TileEntry.With"/>, without its divisions.</summary>
    private static int FirstEntry(int line, int stride) => (line & stride - 1) + 8 * (line & -stride);

    /// <summary>
    /// Adds a leaf's Σ w (r + τ e₁ − σ e₀)² to the cost of the chain below it, and minimises over its lower flux σ. The constant
    /// mode is kept apart: on a thin leaf its weight dwarfs the others, and would cancel them.
    /// </summary>
    /// <param name="cost">Half the slope of that cost as a function of σ; afterwards as one of the upper flux τ.</param>
    /// <param name="r">The residual on a line of modes.</param>
    /// <param name="w">Their compliances.</param>
    /// <param name="stride">The distance between two modes.</param>
    /// <param name="hasFlux">Whether σ may be other than zero.</param>
    /// <returns>The best σ, as a function of τ.</returns>
    private Affine Eliminate(ref Affine cost, double* r, double* w, int stride, bool hasFlux)
    {
        double same = 0, mixed = 0, lower = 0, upper = 0, constant = w[0], mean = w[0] * r[0];
        for (int mode = 1; mode < 8; mode++)
        {
            double atStart = w[mode * stride] * atLower[mode], atEnd = w[mode * stride] * atUpper[mode];
            same += atStart * atLower[mode];
            mixed += atStart * atUpper[mode];
            lower += atStart * r[mode * stride];
            upper += atEnd * r[mode * stride];
        }

        if (!hasFlux)
        {
            cost = new Affine(constant + same, mean + upper);
            return default;
        }

        double inverse = 1 / (cost.Slope + constant + same), coupling = (constant + mixed) * inverse, apart = same - mixed;
        var flux = new Affine(coupling, (mean + lower - cost.Offset) * inverse);
        cost = new Affine(
            cost.Slope * inverse * (constant + same) + apart * inverse * (2 * constant + same + mixed),
            mean * inverse * (cost.Slope + apart) + upper - coupling * (lower - cost.Offset));
        return flux;
    }

    /// <summary>A tile for each link of a chain: those with some numbers, or else one after the other.</summary>
    private readonly struct Tiles(double* first, long size, List<int>? numbers)
    {
        public double* this[int link] => first + size * (numbers?[link] ?? link);
    }

    private readonly record struct Affine(double Slope, double Offset)
    {
        public double At(double x) => Slope * x + Offset;
    }
}
