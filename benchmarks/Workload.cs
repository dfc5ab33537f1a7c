using Frames.Problems;

namespace Frames.Benchmarks;

/// <summary>The problems and vectors that the benchmarks run on.</summary>
internal static class Workload
{
    public static Domain LShape { get; } = Domain.FromBoxes(new Box((-1, 0), (-1, 1)), new Box((-1, 1), (-1, 0)));

    /// <summary>
    /// A random vector on about so many elements of the L-shape's frame. As in a solve, the tiles shrink towards the corner,
    /// like a power of the distance from it.
    /// </summary>
    public static (SplineElements Frame, FrameVector Vector) Graded(int coefficients, Basis basis)
    {
        SplineElements frame = new Discretisation(
            new Problem(LShape) { Source = 1 },
            new SolverOptions { Basis = basis, Order = basis == Basis.Primbs ? 3 : 4, Threads = 1 }).Elements;
        Forest forest = frame.Tiling.Forest;
        var tiles = new MeshBuilder(forest);
        void Grade(Tile tile, double size)
        {
            double distance = double.Hypot(tile.Side(0).Lower + tile.Width(0) / 2, tile.Side(1).Lower + tile.Width(1) / 2);
            if (tile.Width(0) <= size * Math.Pow(distance, 0.75))
                return;
            tiles.Split(tile);
            for (int child = 0; child < tile.ChildCount; child++)
                Grade(forest.Child(tile, child), size);
        }

        IndexSet set = frame.Coarsest;
        for (double size = 1; set.Count < coefficients; size *= 0.98)
        {
            for (int root = 0; root < forest.RootCount; root++)
                Grade(forest[root], size);
            set = frame.CarriedBy(tiles.Build());
        }

        var random = new Random(1);
        var vector = new FrameVector(set);
        for (int block = 0; block < set.Blocks.Length; block++)
        {
            foreach (int entry in set.Masks[block].Entries)
                vector[block][entry] = Math.Pow(random.NextDouble(), 8);
        }

        PerCoefficientColumn.Counts[(coefficients, basis)] = set.Count;
        return (frame, vector);
    }
}
