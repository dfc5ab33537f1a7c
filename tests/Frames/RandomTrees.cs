using Frames.Problems;
using Frames.Wavelets;

namespace Frames.Tests.Core;

internal static class RandomTrees
{
    public static SplineElements MakeFrame(
        string shape, string basis, int order, int energyOrder = 1, bool match = true, int threads = 1,
        PiecewisePolynomial source = null, PointLoad[] points = null)
    {
        Domain domain = Shapes.Named(shape);
        (int s, int moments) = (energyOrder, order == 4 ? 6 : order);
        ElementFamily family = basis switch
        {
            "primbs" => new(IntervalBasis.Primbs(order, moments, s, s), FrameKind.PlainUnion),
            "dahmen-schneider" => new(IntervalBasis.DahmenSchneider(order, moments, s, s), FrameKind.PlainUnion),
            "short-support" => new(IntervalBasis.ShortSupport(order, s, s), FrameKind.Redundant),
            _ => new(IntervalBasis.ShortSupport(order, s, s), FrameKind.Generators),
        };
        WeakForm form = Equations.InDomain(new Problem(domain) { Equation = s == 1 ? Equation.Poisson : Equation.Biharmonic });
        Tiling tiling = SplineGrid.Plan(domain, family, form, hasConditions: false, knots: [], threads, match);
        var boundary = new BoundaryData(tiling.Forest, BoundaryConditions.None, s);
        VolumeLoad load = source is null ? new() : new(new LoadTerm(source));
        return new SplineElements(new TiledProblem(tiling, form, boundary, load, points ?? []), family);
    }

    /// <summary>
    /// The elements on a mesh refined towards a point in every tree that holds it, and along a few random paths.
    /// </summary>
    public static IndexSet Around(SplineElements frame, double[] point, int level, Random random)
    {
        var builder = new MeshBuilder(frame.Tiling.Forest);
        bool Holds(Tile tile) => point.Select((x, axis) => tile.ToLocal(axis, x)).All(local => local is >= 0 and <= 1);
        void Descend(Tile tile, Func<Tile, bool> follow)
        {
            if (tile.Level >= level || !follow(tile))
                return;
            builder.Split(tile);
            for (int child = 0; child < tile.ChildCount; child++)
                Descend(frame.Tiling.Forest.Child(tile, child), follow);
        }

        for (int root = 0; root < frame.Tiling.Forest.RootCount; root++)
            Descend(frame.Tiling.Forest[root], Holds);
        for (int path = 0; path < 3; path++)
        {
            Tile start = frame.Tiling.Forest[random.Next(frame.Tiling.Forest.RootCount)];
            Descend(start, tile => tile.Level == 0 || random.Next(tile.ChildCount) == 0);
        }
        return frame.CarriedBy(builder.Build());
    }

    /// <summary>About so many elements of a set, at random.</summary>
    public static IndexSet Sample(IndexSet set, int count, Random random)
    {
        var masks = new Mask[set.Blocks.Length];
        foreach ((int block, int entry) in PlainElement.Entries(set).Where(_ => random.NextInt64(set.Count) < count))
            masks[block].Add(entry);
        return IndexSet.Of(set.Tiling, set.Blocks, masks);
    }

    public static FrameVector Vector(IndexSet set, Func<double> next)
    {
        var vector = new FrameVector(set);
        foreach ((int block, int entry) in PlainElement.Entries(set))
            vector[block][entry] = next();
        return vector;
    }

    public static FrameVector Multiply(SplineElements frame, FrameVector x, IndexSet rows, int? lanes = null)
    {
        var kernels = TileKernels.Create(frame.Tiling.Dimension, lanes);
        Section section = new Section(frame.Tiling, kernels).Plan(rows, x.Set, rows.Union(x.Set).CarryingMesh());
        var y = new FrameVector(rows);
        section.Multiply(frame.Problem.Operator.On(section.Mesh).With(kernels), x, y);
        return y;
    }
}
