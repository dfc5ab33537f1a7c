namespace Frames;

/// <summary>
/// A form with constant coefficients between overlapping leaves of patches whose grids do not match, through mixed
/// Gram matrices. A leaf meets few leaves larger than itself, so the pairs are no more than a multiple of the leaves.
/// </summary>
internal sealed class OverlapCoupling(WeakForm form, Tiling tiling)
{
    private readonly Dictionary<(Interval Side, int Trial, int Test, double Factor), int> grams = [];

    /// <summary>A row of links for each tile of the mesh; null if no grids overlap.</summary>
    public LinkTable? On(Mesh mesh)
    {
        if (!tiling.Forest.HasOverlaps)
            return null;
        var rows = new List<int>?[mesh.Count];
        for (int root = 0; root < tiling.Forest.RootCount; root++)
        {
            foreach (int other in mesh[root].Root.Overlaps)
            {
                Deadline.Check();
                FindPairs(mesh, root, other, rows);
            }
        }

        // The matrices are made as they are met, which is work for one thread.
        var table = new LinkTable();
        table.Fill(mesh.Count, linksPerRow: 0, new Workers(1), (position, links) =>
        {
            foreach (int other in rows[position] ?? [])
                AddLinks(mesh[position], mesh[other], other, links);
        });
        return table;
    }

    /// <summary>Adds a link for each term, from a tile at some position to the modes of another.</summary>
    private void AddLinks(Tile target, Tile source, int position, List<Link> links)
    {
        Deadline.Check();
        PerAxis<Interval> sides = default;
        for (int axis = 0; axis < tiling.Dimension; axis++)
            sides[axis] = target.ToLocal(axis, source);

        foreach (Term term in form.Terms)
        {
            PerAxis<Band> bands = default;
            for (int axis = 0; axis < tiling.Dimension; axis++)
            {
                int trial = term.Trial[axis], test = term.Test[axis];
                double width = target.Width(axis);
                double factor = axis == 0 ? width * term.Weight * term.Coefficient.Constant!.Value : width;
                for (int derivative = 0; derivative < trial + test; derivative++)
                    factor /= width;
                bands[axis] = new Band(Gram(sides[axis], trial, test, factor), 0, tiling.Reference.Modes);
            }

            links.Add(new Link(position, bands[0], bands[1], bands[2]));
        }
    }

    private void FindPairs(Mesh mesh, int target, int source, List<int>?[] rows)
    {
        Tile a = mesh[target], b = mesh[source];
        for (int axis = 0; axis < tiling.Dimension; axis++)
        {
            if (!a.ToLocal(axis, b).Overlaps(new Interval(0, 1)))
                return;
        }

        bool splitTarget = !mesh.IsLeaf(target) && (mesh.IsLeaf(source) || a.Width(0) >= b.Width(0));
        if (!splitTarget && mesh.IsLeaf(source))
        {
            (rows[target] ??= []).Add(source);
            return;
        }

        for (int child = 0; child < (splitTarget ? a : b).ChildCount; child++)
        {
            if (splitTarget)
                FindPairs(mesh, mesh.FirstChild(target) + child, source, rows);
            else
                FindPairs(mesh, target, mesh.FirstChild(source) + child, rows);
        }
    }

    private int Gram(Interval side, int trial, int test, double factor)
    {
        if (grams.TryGetValue((side, trial, test, factor), out int known))
            return known;
        Span<double> matrix = stackalloc double[64];
        tiling.Reference.Integrate(tiling.Reference.Evaluate, side, tiling.Reference.Cells, (trial, test), matrix);
        foreach (ref double entry in matrix)
            entry *= factor;
        return grams[(side, trial, test, factor)] = tiling.Matrices.Add(matrix);
    }
}
