namespace Frames;

/// <summary>
/// The energy between overlapping leaves of patches whose grids do not match, through mixed Gram matrices.
/// A leaf meets few leaves larger than itself, so the pairs are no more than a multiple of the leaves.
/// </summary>
internal sealed class OverlapCoupling(Frame frame)
{
    private readonly Dictionary<(Interval Side, int Derivative, double Factor), int> grams = [];

    /// <summary>Fills a row for each tile of the mesh.</summary>
    public void Link(Mesh mesh, LinkTable table)
    {
        var rows = new List<int>?[mesh.Count];
        for (int root = 0; root < frame.Forest.RootCount; root++)
        {
            foreach (int other in mesh[root].Root.Overlaps)
                FindPairs(mesh, root, other, rows);
        }

        // The matrices are made as they are met, which is work for one thread.
        table.Fill(mesh.Count, new Workers(1), (position, links) =>
        {
            foreach (int other in rows[position] ?? [])
                AddLinks(mesh[position], mesh[other], other, links);
        });
    }

    private static double Power(double width, int derivative) =>
        derivative == 0 ? width : derivative == 1 ? 1 / width : 1 / (width * width * width);

    /// <summary>Adds a link for each term of the energy, from a tile at some position to the modes of another.</summary>
    private void AddLinks(Tile target, Tile source, int position, List<Link> links)
    {
        PerAxis<Interval> sides = default;
        for (int axis = 0; axis < frame.Dimension; axis++)
            sides[axis] = target.ToLocal(axis, source);

        foreach (EnergyTerm term in frame.Form.Terms)
        {
            PerAxis<Band> bands = default;
            for (int axis = 0; axis < frame.Dimension; axis++)
            {
                int derivative = term.Derivatives[axis];
                double factor = (axis == 0 ? term.Weight : 1) * Power(target.Width(axis), derivative);
                bands[axis] = new Band(Gram(sides[axis], derivative, factor), 0, frame.Reference.Modes);
            }

            links.Add(new Link(position, bands[0], bands[1], bands[2]));
        }
    }

    private void FindPairs(Mesh mesh, int target, int source, List<int>?[] rows)
    {
        Tile a = mesh[target], b = mesh[source];
        for (int axis = 0; axis < frame.Dimension; axis++)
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

    private int Gram(Interval side, int derivative, double factor)
    {
        if (grams.TryGetValue((side, derivative, factor), out int known))
            return known;
        Span<double> matrix = stackalloc double[64];
        frame.Reference.Integrate(frame.Reference.Evaluate, side, frame.Reference.Cells, (derivative, derivative), matrix);
        foreach (ref double entry in matrix)
            entry *= factor;
        return grams[(side, derivative, factor)] = frame.Matrices.Add(matrix);
    }
}
