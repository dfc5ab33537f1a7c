using Frames.Wavelets;

namespace Frames.Tests.Core;

internal static class RandomTrees
{
    public static Frame MakeFrame(string shape, string basis, int order, int energyOrder = 1, bool match = true, int threads = 1)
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
        BilinearForm form = s == 1 ? BilinearForm.Laplace(domain.Dimension) : BilinearForm.Plate(domain.Dimension);
        return new Frame(domain, family, form, threads, match);
    }

    /// <summary>
    /// The elements on a mesh refined towards a point in every tree that holds it, and along a few random paths.
    /// </summary>
    public static IndexSet Around(Frame frame, double[] point, int depth, Random random)
    {
        var builder = new MeshBuilder(frame.Forest);
        bool Holds(Tile tile) => point.Select((x, axis) => tile.ToLocal(axis, x)).All(local => local is >= 0 and <= 1);
        void Descend(Tile tile, Func<Tile, bool> follow)
        {
            if (tile.Depth >= depth || !follow(tile))
                return;
            builder.Split(tile);
            for (int child = 0; child < tile.ChildCount; child++)
                Descend(frame.Forest.Child(tile, child), follow);
        }

        for (int root = 0; root < frame.Forest.RootCount; root++)
            Descend(frame.Forest[root], Holds);
        for (int path = 0; path < 3; path++)
        {
            Tile start = frame.Forest[random.Next(frame.Forest.RootCount)];
            Descend(start, tile => tile.Depth == 0 || random.Next(tile.ChildCount) == 0);
        }
        return IndexSet.CarriedBy(frame, builder.Build());
    }

    /// <summary>About so many elements of a set, at random.</summary>
    public static IndexSet Sample(IndexSet set, int count, Random random)
    {
        var masks = new Mask[set.Blocks.Length];
        foreach ((int block, int entry) in PlainElement.Entries(set).Where(_ => random.NextInt64(set.Count) < count))
            masks[block].Add(entry);
        return IndexSet.Of(set.Frame, set.Blocks, masks);
    }

    public static FrameVector Vector(IndexSet set, Func<double> next)
    {
        var vector = new FrameVector(set);
        foreach ((int block, int entry) in PlainElement.Entries(set))
            vector[block][entry] = next();
        return vector;
    }

    public static FrameVector Multiply(FrameVector x, IndexSet rows, int? lanes = null)
    {
        var section = new Section(rows.Frame, lanes);
        var y = new FrameVector(rows);
        section.Plan(rows, x.Set, Mesh.Carrying(rows.Union(x.Set)));
        section.Multiply(x, y);
        return y;
    }
}
