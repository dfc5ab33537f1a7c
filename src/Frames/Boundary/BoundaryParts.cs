using Frames.Approximation;

namespace Frames;

/// <summary>Cuts the boundary into faces, each in one plane and under one condition.</summary>
internal static class BoundaryParts
{
    /// <summary>Where a side is sampled to see that one condition holds on all of it.</summary>
    private static readonly double[] Fractions = [0.5, 1e-6, 0.13, 0.29, 0.41, 0.61, 0.73, 0.89, 1 - 1e-6];

    /// <summary>
    /// Assigns a condition to each side of a root that lies on the boundary, and sets <see cref="Root.Faces"/>.
    /// </summary>
    /// <exception cref="ProblemException">A condition holds nowhere, or changes within a side.</exception>
    public static BoundaryPart[] Assign(Forest forest, BoundaryConditions conditions, int formOrder, Measure measure)
    {
        BoundaryPart Make(IGrouping<(Side Side, double Position, int Choice), Root> roots)
        {
            (Side side, _, int choice) = roots.Key;
            var face = new Face(side, conditions[choice].FixedDerivatives(formOrder))
            {
                Conductor = conditions.ConductorOf(choice),
                Name = conditions[choice].Name,
            };
            foreach (Root root in roots)
                root.Faces.Add(face);
            return new BoundaryPart(face, choice, [.. roots.Select(root => root.Box)]);
        }

        return conditions.IsEmpty ? [] : [.. Sides(forest, conditions, measure).Select(Make)];
    }

    /// <summary>The roots on the boundary, grouped by their side, its plane, and the number of the condition.</summary>
    private static IEnumerable<IGrouping<(Side Side, double Position, int Choice), Root>> Sides(
        Forest forest, BoundaryConditions conditions, Measure measure)
    {
        var unmatched = new SortedSet<int>(
            Enumerable.Range(0, conditions.All.Count).Where(number => conditions.All[number].Where is not null));
        var sides = new List<((Side, double, int) Key, Root Root)>();
        foreach (Root root in forest.Roots)
        {
            foreach (Side side in Side.All(forest.Dimension).Where(root.EndsAt))
            {
                Deadline.Check();
                double[][] points = [.. Samples(root.Box, side)];
                int choice = measure.IsAxis(root.Box, side) ? BoundaryConditions.OnAxis : ChoiceOn(points, side, conditions);
                unmatched.RemoveWhere(number => conditions.Holds(number, points[0], side));
                sides.Add(((side, side.Of(root.Box), choice), root));
            }
        }

        if (unmatched.Count == 0)
            return sides.GroupBy(side => side.Key, side => side.Root);
        string key = conditions.All[unmatched.Min].On is null ? "'where'" : "'on'";
        bool isPeriodic = forest.Roots.Any(root => Side.All(forest.Dimension).Any(root.HasSeamAt));
        string hint = isPeriodic ? "; the ends of a periodic axis are none" : "";
        throw new ProblemException($"the {key} of {conditions.Describe(unmatched.Min)} matches no part of the boundary{hint}");
    }

    private static int ChoiceOn(double[][] points, Side side, BoundaryConditions conditions)
    {
        int choice = conditions.ChoiceAt(points[0], side);
        return Array.Find(points, point => conditions.ChoiceAt(point, side) != choice) is not double[] odd
            ? choice
            : throw new ProblemException(
                $"the boundary condition changes near {Words.Point(odd)}, "
                + "but it may change only along lines parallel to the axes");
    }

    private static IEnumerable<double[]> Samples(Box box, Side side) => Enumerable.Range(0, box.Dimension).Aggregate(
        (IEnumerable<double[]>)[[]],
        (points, axis) => from point in points
                          from x in axis == side.Axis
                              ? [side.Of(box)]
                              : Fractions.Select(t => box[axis].Inside().Clamp(box[axis].Lower + t * box[axis].Length))
                          select (double[])[.. point, x]);
}
