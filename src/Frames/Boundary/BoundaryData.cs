namespace Frames;

/// <summary>The boundary cut into faces, with the data on each. It has none where u = 0 is built into the frame.</summary>
internal sealed class BoundaryData
{
    /// <summary>Where a side is sampled to see that one condition holds on all of it.</summary>
    private static readonly double[] Fractions = [0.5, 1e-6, 0.13, 0.29, 0.41, 0.61, 0.73, 0.89, 1 - 1e-6];

    private readonly Dictionary<Face, FaceData> byFace;

    /// <summary>
    /// Assigns a condition to each side of a root that lies on the boundary, and sets <see cref="Root.Faces"/>.
    /// </summary>
    /// <exception cref="ProblemException">A condition holds nowhere or changes within a side, or the data jump.</exception>
    public BoundaryData(Forest forest, BoundaryConditions conditions, int formOrder)
    {
        IsBuiltIn = conditions.IsEmpty;
        Faces = conditions.IsEmpty ? [] : [.. Sides(forest, conditions).Select(group => MakeFace(conditions, formOrder, group))];
        byFace = Faces.ToDictionary(data => data.Face);
        Coefficients = [.. Faces.SelectMany(data => data.Values)];
        HasDirichletData = Faces.Any(data => data.Face.IsEssential && data.Values.Any(value => !value.IsZero));
        DirichletContinuity.Require(forest, this);
    }

    public FaceData[] Faces { get; }

    /// <summary>Whether u is zero on the whole boundary, and the frame sees to that.</summary>
    public bool IsBuiltIn { get; }

    /// <summary>The faces on which u is not given.</summary>
    public IEnumerable<Face> FreeFaces => Faces.Select(data => data.Face).Where(face => !face.IsEssential);

    /// <summary>The fluxes and the Dirichlet data.</summary>
    public Coefficient[] Coefficients { get; }

    /// <summary>Whether u is given, and is not zero, on some face.</summary>
    public bool HasDirichletData { get; }

    /// <summary>Changes whenever the approximation of some data does.</summary>
    public int Version => Coefficients.Sum(coefficient => coefficient.Version);

    /// <summary>The flux through a face; or u there, and for a plate ∂u/∂n.</summary>
    public Coefficient[] this[Face face] => byFace[face].Values;

    /// <summary>The roots on the boundary, grouped by their side, its plane, and the number of the condition.</summary>
    private static IEnumerable<IGrouping<(Side Side, double Position, int Choice), Root>> Sides(
        Forest forest, BoundaryConditions conditions)
    {
        var unmatched = new SortedSet<int>(Enumerable.Range(0, conditions.All.Count).Where(conditions.IsLocal));
        var sides = new List<((Side, double, int) Key, Root Root)>();
        foreach (Root root in forest.Roots)
        {
            foreach (Side side in Side.All(forest.Dimension).Where(root.EndsAt))
            {
                double[][] points = [.. Samples(root.Box, side)];
                int choice = conditions.ChoiceAt(points[0], side);
                if (Array.Find(points, point => conditions.ChoiceAt(point, side) != choice) is double[] odd)
                {
                    throw new ProblemException(
                        $"the boundary condition changes near {Words.Point(odd)}, "
                        + "but it may change only along lines parallel to the axes");
                }

                unmatched.RemoveWhere(number => conditions.Holds(number, points[0], side));
                sides.Add(((side, side.Of(root.Box), choice), root));
            }
        }

        if (unmatched.Count > 0)
            throw new ProblemException($"the 'where' of boundary condition {unmatched.Min + 1} matches no part of the boundary");
        return sides.GroupBy(side => side.Key, side => side.Root);
    }

    private static FaceData MakeFace(
        BoundaryConditions conditions, int formOrder, IGrouping<(Side Side, double Position, int Choice), Root> roots)
    {
        (Side side, double position, int choice) = roots.Key;
        Box[] boxes = [.. roots.Select(root => root.Box)];
        BoundaryCondition condition = conditions.Condition(choice, side, boxes);
        Coefficient Make(Field? field, string name) => new(
            new Trace(field ?? 0, side.Axis, position), boxes, $"the {name} on {"xyz"[side.Axis]} = {Words.Number(position)}");

        var face = new Face(side, isEssential: !condition.IsNatural);
        foreach (Root root in roots)
            root.Faces.Add(face);
        Coefficient[] values = condition.IsNatural ? [Make(condition.Neumann, "Neumann data")]
            : formOrder == 1 ? [Make(condition.Dirichlet, "Dirichlet data")]
            : [Make(condition.Dirichlet, "Dirichlet data"), Make(condition.Slope, "slope")];
        return new FaceData(face, values, Make(condition.Robin, "Robin coefficient"));
    }

    private static IEnumerable<double[]> Samples(Box box, Side side) => Enumerable.Range(0, box.Dimension).Aggregate(
        (IEnumerable<double[]>)[[]],
        (points, axis) => from point in points
                          from x in axis == side.Axis
                              ? [side.Of(box)]
                              : Fractions.Select(t => box[axis].Lower + t * box[axis].Length)
                          select (double[])[.. point, x]);
}
