using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Frames;

/// <summary>
/// The weights 1/√energy of blocks on which the coefficients are constant, or all but.
/// Blocks of one pattern then differ by a factor, and share one table, which stays in the cache.
/// </summary>
internal sealed class SharedWeights(Tiling tiling, WeakForm norm)
{
    /// <summary>
    /// A coefficient whose bounds on a block are within this ratio counts as constant: energies are then 1 ± 0.02.
    /// </summary>
    private const double NearlyConstant = 1.04;

    /// <summary>Ratios of coefficients that vary are rounded to so many bits, so that they recur.</summary>
    private const int RatioBits = 7;

    /// <summary>A tensor's mixed terms have the factor ∫ φ φ′ = 0, and a plate's add less than a fifth.</summary>
    private readonly Term[] squares = Array.FindAll(norm.VolumeTerms, term => term.IsSquare);
    private readonly Dictionary<Pattern, TileBuffer> tables = [];
    private readonly Dictionary<double[], int> blends = new(EqualityComparer<double[]>.Create(
        (a, b) => a.AsSpan().SequenceEqual(b), ratios => ratios.Aggregate(0, HashCode.Combine)));

    private (double[] Ratios, int Number) lastBlend = ([], 0);

    /// <summary>Whether the boundary adds to the energy of the functions that do not vanish on it.</summary>
    public bool DependsOnBoundary { get; } = norm.HasMixedTerms || norm.Terms.Any(term => term.Face is not null);

    /// <summary>
    /// The table for the products of some axis blocks, and its factor; or null if the coefficients vary too much.
    /// </summary>
    public (TileBuffer Weights, double Scale)? Of(in PerAxis<AxisBlock> axes)
    {
        if (norm.Measure.IsRevolved)
            return null;
        Span<double> ratios = stackalloc double[squares.Length];
        Interval first = default, range = default;
        for (int i = 0; i < squares.Length; i++)
        {
            Coefficient coefficient = squares[i].Coefficient;
            if (i == 0 || coefficient != squares[i - 1].Coefficient)
                range = RangeOn(coefficient, axes);
            if (!(range.Upper <= NearlyConstant * range.Lower))
                return null;
            first = i == 0 ? range : first;

            // A term of lower order shrinks beside the first, which is a principal one, by a power of 4 a level.
            double ratio = (range.Lower + range.Upper) / (first.Lower + first.Upper);
            int exponent = 2 * axes[0].Level * (squares[i].Trial.Order - norm.Order);
            ratios[i] = DyadicTile.PowerOfTwo(exponent) * (range.Length + first.Length == 0 ? ratio : Round(ratio));
        }

        static (int, double) Key(AxisBlock? block) => block is null ? default : (block.Expansion!.FirstMatrix, block.Width);
        var pattern = new Pattern(BlendNumber(ratios), Key(axes[0]), Key(axes[1]), Key(axes[2]));
        ref TileBuffer? table = ref CollectionsMarshal.GetValueRefOrAddDefault(tables, pattern, out _);
        table ??= Table(axes, ratios);
        double growth = DyadicTile.PowerOfTwo(axes[0].Level * (2 * norm.Order - tiling.Dimension));
        double energy = (first.Lower + first.Length / 2) * growth;
        return (table, 1 / Math.Sqrt(energy));
    }

    private static double Round(double ratio)
    {
        if (ratio == 0)
            return 0;
        int shift = RatioBits - Math.ILogB(ratio);
        return Math.ScaleB(Math.Round(Math.ScaleB(ratio, shift)), -shift);
    }

    private Interval RangeOn(Coefficient coefficient, in PerAxis<AxisBlock> axes)
    {
        if (coefficient.Constant is double value)
            return new Interval(value, value);
        Span<Interval> box = stackalloc Interval[tiling.Dimension];
        for (int axis = 0; axis < box.Length; axis++)
            box[axis] = axes[axis].Extent;
        return coefficient.Field.Enclose(box) is { Length: < double.PositiveInfinity } range ? range : new Interval(0, 1);
    }

    private int BlendNumber(ReadOnlySpan<double> ratios)
    {
        if (ratios.SequenceEqual(lastBlend.Ratios))
            return lastBlend.Number;
        double[] key = [.. ratios];
        blends.TryAdd(key, blends.Count);
        lastBlend = (key, blends[key]);
        return lastBlend.Number;
    }

    /// <summary>
    /// The weights if the tiles were as wide as their roots. Each term is a product of integrals along the axes.
    /// </summary>
    private TileBuffer Table(in PerAxis<AxisBlock> axes, ReadOnlySpan<double> ratios)
    {
        var energies = new TileBuffer(tiling.TileSize);
        energies.Span.Clear();
        Span<double> product = stackalloc double[tiling.TileSize];
        foreach ((int i, Term term) in squares.Index())
        {
            product.Fill(term.Weight * ratios[i]);
            for (int axis = 0; axis < tiling.Dimension; axis++)
            {
                double[] integrals = axes[axis].Expansion!.SquaredNorms[term.Trial[axis]];
                double scale = Math.Pow(axes[axis].Width, 1 - 2 * term.Trial[axis]);
                for (int entry = 0; entry < product.Length; entry++)
                    product[entry] *= scale * integrals[TileEntry.Slot(entry, axis)];
            }

            TensorPrimitives.Add(energies.Span, product, energies.Span);
        }

        return ElementEnergies.ToWeights(energies);
    }

    /// <summary>The number of the terms' ratios, and the matrices and the width along each axis.</summary>
    private readonly record struct Pattern(int Blend, (int, double) X, (int, double) Y, (int, double) Z);
}
