namespace Frames;

/// <summary>A flat part of the boundary under one condition. Its data are constant across the roots that touch it.</summary>
/// <param name="Side">Which side of those roots it is.</param>
/// <param name="IsEssential">Whether u is given there, and not the flux.</param>
/// <param name="Data">The flux; or u, and for a plate ∂u/∂n.</param>
/// <param name="Robin">The coefficient k, unless it is zero.</param>
internal sealed record Face(Side Side, bool IsEssential, Datum[] Data, Datum? Robin);

/// <summary>Assigns a condition to each side of a root that lies on the boundary.</summary>
internal static class Boundary
{
    /// <summary>Where a side is sampled to see that one condition holds on all of it.</summary>
    private static readonly double[] Fractions = [0.5, 1e-6, 0.13, 0.29, 0.41, 0.61, 0.73, 0.89, 1 - 1e-6];

    /// <summary>Sets every root's <see cref="Root.Faces"/>, and returns all the faces.</summary>
    public static Face[] Attach(Forest forest, Pde pde, int energyOrder)
    {
        Field choose = pde.Choice;
        var unmatched = new SortedSet<int>(Enumerable.Range(0, pde.Conditions.Count));
        var groups = new Dictionary<(Side Side, double Position, int Choice), List<Root>>();
        foreach (Root root in forest.Roots)
        {
            foreach (Side side in Side.All(forest.Dimension).Where(side => root.Neighbour(side) is null))
            {
                double[][] points = [.. Samples(root.Box, side)];
                int choice = (int)choose.ValueAt(points[0]);
                if (Array.Find(points, point => choose.ValueAt(point) != choice) is double[] odd)
                {
                    throw new ProblemException(
                        $"the boundary condition changes near {Words.Point(odd)}, "
                        + "but it may change only along lines parallel to the axes");
                }

                unmatched.RemoveWhere(
                    i => pde.Conditions[i].Where is not Field where || where.ValueAt(points[0]) is not (0 or double.NaN));
                (Side, double, int) key = (side, side.Of(root.Box), choice);
                if (!groups.TryGetValue(key, out List<Root>? members))
                    groups[key] = members = [];
                members.Add(root);
            }
        }

        if (unmatched.Count > 0)
            throw new ProblemException($"the 'where' of boundary condition {unmatched.Min + 1} matches no part of the boundary");

        Face[] faces = [.. groups.Select(group => MakeFace(pde, energyOrder, group.Key.Side, group.Key.Choice, group.Value))];
        DirichletContinuity.Require(forest);
        return faces;
    }

    private static Face MakeFace(Pde pde, int energyOrder, Side side, int choice, List<Root> roots)
    {
        (double position, Box[] boxes) = (side.Of(roots[0].Box), [.. roots.Select(root => root.Box)]);
        BoundaryCondition condition = pde.Condition(choice, side, boxes);
        Datum Make(Field? field, string name) =>
            new(new Trace(field ?? 0, side.Axis, position), boxes,
                $"the {name} on {"xyz"[side.Axis]} = {Words.Number(position)}");

        Face face = condition.IsNatural ? new Face(side, false, [Make(condition.Neumann, "Neumann data")], null)
            : energyOrder == 1 ? new Face(side, true, [Make(condition.Dirichlet, "Dirichlet data")], null)
            : new Face(side, true, [Make(condition.Dirichlet, "Dirichlet data"), Make(condition.Slope, "slope")], null);
        if (Make(condition.Robin, "Robin coefficient") is { IsZero: false } k)
            face = face with { Robin = k };
        roots.ForEach(root => root.Faces.Add(face));
        return face;
    }

    private static IEnumerable<double[]> Samples(Box box, Side side) => Enumerable.Range(0, box.Dimension).Aggregate(
        (IEnumerable<double[]>)[[]],
        (points, axis) => from point in points
                          from x in axis == side.Axis
                              ? [side.Of(box)]
                              : Fractions.Select(t => box[axis].Lower + t * box[axis].Length)
                          select (double[])[.. point, x]);
}
