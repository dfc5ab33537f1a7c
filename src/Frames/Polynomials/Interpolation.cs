using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Frames;

/// <summary>
/// Finds the combination of elements without spikes that has given shapes on their parts. An element's own shape is 1, and it
/// reaches only parts with smaller supports or of more dimensions. So the system is triangular, and Jacobi's iteration ends
/// after as many sweeps as its longest chain has links.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe class Interpolation(ElementSet set, ElementTransform transform)
{
    /// <summary>A change below this share of the largest shape is round-off.</summary>
    private const double RoundOff = 1e-13;

    private const int MostSweeps = 200;

    private readonly PolynomialFamily family = set.Family;
    private readonly Tiling tiling = set.Family.Tiling;

    /// <summary>Where each part or interior reads its shapes, leaf by leaf.</summary>
    private readonly List<Reading> readings = [];
    private readonly double[] wanted = new double[8L * set.PartRows[^1]];

    /// <summary>The coefficients, in rows, of a continuous function that has the leaves' own shapes where they agree.</summary>
    /// <param name="target">Modes on the leaves.</param>
    /// <param name="u">Receives the function.</param>
    public double[] Of(TileVector target, TileVector u)
    {
        for (int leaf = 0; leaf < set.Leaves.Length; leaf++)
            readings.Add(new Reading(leaf, default, set.InteriorRow(leaf)));
        for (int part = 0; part < set.Parts.Length; part++)
            Add(part, set.Parts[part].Owner!);
        readings.Sort((a, b) => a.Leaf.CompareTo(b.Leaf));
        Read(target, wanted);
        u.SetZero(target.Tiles);
        return Sweep(u);
    }

    /// <summary>Changes a function by fixed elements, so that it has the shapes of the Dirichlet data on their parts.</summary>
    public void ToBoundaryData(MeshMisfit misfit, TileVector u)
    {
        double* modes = stackalloc double[TileEntry.Most], shapes = stackalloc double[TileEntry.Most];
        for (int part = 0; part < set.Parts.Length; part++)
        {
            if (!set.Parts[part].IsFixed)
                continue;
            (Leaf leaf, Penalty penalty) = BestData(set.Parts[part], misfit);
            new Span<double>(modes, tiling.TileSize).Clear();
            for (int mode = 0; mode < tiling.TileSize / 8; mode++)
                modes[TileEntry.With(mode, penalty.Side.Axis)] = penalty.Data[mode];
            ToShapes(modes, shapes);
            Add(part, leaf);
            Read(readings[^1], shapes, wanted);
        }

        readings.Sort((a, b) => a.Leaf.CompareTo(b.Leaf));
        Sweep(u);
    }

    /// <summary>Of the sides that have a part, the one whose modes miss least of the data.</summary>
    private (Leaf, Penalty) BestData(Part part, MeshMisfit misfit)
    {
        static double Missed(Penalty penalty) => (penalty.Remainder.Oscillation + penalty.Remainder.Quadrature) / penalty.Weight;
        (Leaf Leaf, Penalty Penalty)? best = null;
        foreach (Leaf leaf in part.Leaves)
        {
            if (!part.IsOwnedBy(leaf) || part.FixedSideOf(leaf) is not Side side)
                continue;
            Penalty penalty = misfit.PenaltyOn(set.Mesh.PositionOf(leaf.Tile.Id), side, derivative: 0);
            if (best is null || Missed(penalty) < Missed(best.Value.Penalty))
                best = (leaf, penalty);
        }

        return best!.Value;
    }

    private void Add(int part, Leaf from) =>
        readings.Add(new Reading(set.NumberOf(from.Tile), set.Parts[part].SpotFrom(from), set.PartRows[part]));

    private double[] Sweep(TileVector u)
    {
        double[] total = new double[wanted.Length], present = new double[wanted.Length];
        double negligible = RoundOff * Math.Abs(TensorPrimitives.MaxMagnitude(wanted));
        var change = new TileVector(tiling);
        transform.Prepare(set);
        for (int sweep = 0; sweep < MostSweeps; sweep++)
        {
            Read(u, present);
            TensorPrimitives.Subtract(wanted, present, transform.Coefficients);
            TensorPrimitives.Add(total, transform.Coefficients, total);
            transform.Synthesise(set, change);
            u.Add(1, change);
            if (Math.Abs(TensorPrimitives.MaxMagnitude(transform.Coefficients)) <= negligible)
                break;
        }

        return total;
    }

    private void Read(TileVector u, double[] rows) => tiling.Workers.For(readings.Count, (start, end) =>
    {
        double* shapes = stackalloc double[TileEntry.Most];
        for (int i = start; i < end; i++)
        {
            if (i == start || readings[i].Leaf != readings[i - 1].Leaf)
                ToShapes(u.Pointer + (long)readings[i].Leaf * tiling.TileSize, shapes);
            Read(readings[i], shapes, rows);
        }
    });

    private void Read(Reading reading, double* shapes, double[] rows)
    {
        shapes += Layout.EntryOf(reading.Spot);
        foreach ((int place, int entry) in family.Layouts[reading.Spot.PointAxes].Plain)
            rows[8L * reading.Row + place] = shapes[entry];
    }

    private void ToShapes(double* modes, double* shapes) =>
        transform.AlongAll(new Band(family.Shapes.FromModes).Rows(tiling.Matrices.Pointer), modes, shapes);

    private readonly record struct Reading(int Leaf, Spot Spot, int Row);
}
