using Frames.Adaptive;
using Frames.Approximation;

namespace Frames.Problems;

/// <summary>
/// Rounds off the singularities of infinite energy, so that any frame can solve the problem. A jump becomes a ramp, and a point
/// load a small bump. Their width ε is so small that, beyond a distance ρ, the solution changes by a share of the tolerance.
/// </summary>
internal sealed class Regularisation
{
    /// <summary>ρ, as a share of the distance from a singularity to the next line of the problem.</summary>
    private const double ShareOfClearance = 0.02;

    /// <summary>A layer that a reaction or convection makes counts as a line at this many times its width.</summary>
    private const double LayerWidths = 20;

    /// <summary>The share of the tolerance that the rounding may take.</summary>
    private const double ShareOfTolerance = 0.05;

    /// <summary>The least ε, relative to the coordinates. A narrower ramp would be mostly round-off.</summary>
    private const double Narrowest = 1e-11;

    /// <summary>Lines this near, relative to the coordinates, differ by round-off alone.</summary>
    private const double SameLine = 1e-13;

    private readonly Domain domain;
    private readonly WeakForm form;
    private readonly DataJump[] dataJumps;
    private readonly PointLoad[] loads;
    private readonly SingularSpot[] spots = [];
    private readonly double radius, width;

    /// <param name="domain">The domain.</param>
    /// <param name="form">The equation.</param>
    /// <param name="survey">Its boundary.</param>
    /// <param name="points">The point loads of infinite energy.</param>
    /// <param name="lines">Where data jump.</param>
    /// <param name="tolerance">The error to reach.</param>
    /// <exception cref="ProblemException">A point load lies where u is given.</exception>
    public Regularisation(
        Domain domain, WeakForm form, BoundarySurvey survey, IEnumerable<PointLoad> points, IEnumerable<Facet> lines,
        Tolerance tolerance)
    {
        this.domain = domain;
        this.form = form;
        dataJumps = survey.FindJumps();
        loads = [.. points.GroupBy(load => string.Join(' ', load.At))
            .Select(same => same.First() with { Value = same.Sum(load => load.Value) })
            .Where(load => load.Value != 0)];
        (DataJump Jump, Interval[] Place)[] jumps = [.. Merged(dataJumps)];
        Interval[][] places = [.. jumps.Select(jump => jump.Place),
            .. loads.Select(load => load.At.Select(x => new Interval(x, x)).ToArray())];
        if (places.Length == 0)
            return;

        double clearance = Clearance(places, lines);
        spots =
        [
            .. jumps.Checked().Select(jump => SingularSpot.OfJump(jump.Jump, jump.Place, domain, form, clearance)),
            .. loads.Checked().Select(load => SingularSpot.OfLoad(load, domain, form, clearance, IsOnOpenWall(load, survey))),
        ];
        radius = ShareOfClearance * clearance;

        // An anisotropic material stretches a box into a slab.
        double stretch = Math.Sqrt(form.Ellipticity.Anisotropy);
        double strength = Math.Sqrt(spots.Sum(spot => Math.Pow(spot.Strength(radius), 2)));
        double share = ShareOfTolerance * Math.Max(tolerance.Relative, tolerance.Absolute / strength);
        double ratio = Math.Min(Segment.Grading, spots.Min(spot => Math.Pow(share, 1 / spot.Exponent)));
        double coordinates = places.SelectMany(place => place).Where(side => side.Length == 0).Max(side => Math.Abs(side.Lower));
        width = Math.Max(ratio * radius / stretch, Narrowest * Math.Max(coordinates, radius));
        Error =
            Math.Sqrt(spots.Sum(spot => Math.Pow(spot.Strength(radius) * Math.Pow(stretch * width / radius, spot.Exponent), 2)));
    }

    /// <summary>What the rounding changes in the solution outside the neighbourhoods, in the energy norm.</summary>
    public double Error { get; }

    public Neighbourhood[] Neighbourhoods => Array.ConvertAll(spots, spot => new Neighbourhood(spot.Kind, spot.Place, radius));

    public Box[] Excluded => Array.ConvertAll(spots, spot => spot.Around(radius));

    /// <summary>The boxes within which boundary data are changed.</summary>
    public Box[] Ramps => [.. spots.Where(spot => spot.Kind == SingularityKind.Jump).Select(spot => spot.Around(width))];

    /// <summary>The points at which u is infinite, with its sign.</summary>
    public Extremum[] Poles => Array.ConvertAll(loads, load => new Extremum([.. load.At], load.Value * double.PositiveInfinity));

    /// <summary>The sides of boxes around each singularity that grow from ε to ρ: the mesh that it needs.</summary>
    public IEnumerable<Facet> GradedLines
    {
        get
        {
            for (double distance = width; spots.Length > 0 && distance < radius; distance /= Segment.Grading)
            {
                foreach (Box box in spots.Select(spot => spot.Around(distance)))
                {
                    foreach (Side side in Side.All(box.Dimension))
                        yield return new Facet(new AxisPlane(side.Axis, side.Of(box)), box.Sides);
                }
            }
        }
    }

    /// <summary>
    /// Flows, with those made infinite that end at a jump. Heat enters on its higher side, and within one name it leaves again.
    /// </summary>
    public Dictionary<string, Flow> WithInfinite(Dictionary<string, Flow> flows) => flows.ToDictionary(
        named => named.Key,
        named => named.Value with
        {
            Value = named.Value.Value + dataJumps
                .Where(jump => jump.Junction.Own.Face.Name == named.Key && jump.Junction.Other.Face.Name != named.Key)
                .Sum(jump => jump.Height * double.PositiveInfinity),
        });

    /// <summary>The point loads as a source.</summary>
    public Field Source()
    {
        List<(Interval[] Box, Field Density)> parts = [];
        foreach ((PointLoad load, SingularSpot spot) in loads.Zip(spots.Where(spot => spot.Kind == SingularityKind.PointLoad)))
        {
            Deadline.Check();
            Interval[] Part(int sides) =>
                [.. load.At.Select((x, axis) => sides.Has(axis) ? new Interval(x, x + width) : new Interval(x - width, x))];
            (int Sides, double Material)[] orthants =
                [.. SingularSpot.Orthants(spot.Place, domain, form, radius / ShareOfClearance)];
            double total = orthants.Sum(orthant => orthant.Material * Bump.Integral(load.At, width, orthant.Sides, form.Measure));
            parts.AddRange(orthants.Select(orthant =>
                (Part(orthant.Sides), (Field)Bump.Of(load.At, width, load.Value * orthant.Material / total))));
        }

        Field zero = 0;
        if (parts.Count == 0)
            return zero;
        var layering = Layering.Of(Box.Around(domain.Patches), [.. parts.Select(part => part.Box)]);
        return Painting.Of(layering, top => top < 0 ? zero : parts[top].Density)!;
    }

    /// <summary>Conditions with ramps in place of the jumps.</summary>
    /// <param name="conditions">The conditions.</param>
    /// <param name="reference">What has been taken off their data.</param>
    public BoundaryConditions Ramp(BoundaryConditions conditions, double reference)
    {
        SingularSpot[] jumps = Array.FindAll(spots, spot => spot.Kind == SingularityKind.Jump);
        BoundaryCondition Complete(BoundaryCondition condition, Side side, Box[] boxes)
        {
            SingularSpot[] near = Array.FindAll(
                jumps,
                spot => spot.Around(width)[side.Axis].Surrounds(side.Of(boxes[0])) && boxes.Any(spot.Around(width).Overlaps));
            Field Ramped(Field? data, Func<SingularSpot, double> middle) =>
                new RampedData(data ?? 0, [.. near.Select(spot => (spot.Place, middle(spot)))], width, form.Order);
            return near.Length == 0 || condition.Floating ? condition : condition with
            {
                Dirichlet = Ramped(condition.Dirichlet, spot => FieldAlgebra.Difference(spot.Middle, reference)),
                Slope = Ramped(condition.Slope, _ => 0),
            };
        }

        IEnumerable<AxisPlane> kinks =
            from spot in jumps
            from side in Side.All(domain.Dimension)
            let end = side.Upper ? spot.Place[side.Axis].Upper : spot.Place[side.Axis].Lower
            from position in new[] { end, end + side.Sign * width }
            select new AxisPlane(side.Axis, position);
        return jumps.Length == 0 ? conditions : conditions.Then(Complete) with { Kinks = [.. kinks.Distinct()] };
    }

    /// <summary>Each place once. In 3D the roots cut a line into pieces, which are joined again.</summary>
    private static List<(DataJump Jump, Interval[] Place)> Merged(DataJump[] jumps)
    {
        List<(DataJump Jump, Interval[] Place)> merged = [];
        foreach (DataJump jump in jumps.OrderBy(jump => jump.Junction.Own.Place.Sum(side => side.Lower)).Checked())
        {
            Interval[] place = jump.Junction.Own.Place;
            int earlier = merged.FindIndex(other => other.Jump.Junction.Quadrants == jump.Junction.Quadrants
                && other.Place.Zip(place).All(pair => pair.First == pair.Second
                    || (pair.First.Length > 0 && pair.Second.Length > 0 && pair.First.Intersect(pair.Second).Length >= 0)));
            if (earlier < 0)
            {
                merged.Add((jump, place));
                continue;
            }

            (DataJump first, Interval[] before) = merged[earlier];
            DataJump both = first with
            {
                Height = Math.Max(Math.Abs(first.Height), Math.Abs(jump.Height)),
                IsUniform = first.IsUniform && jump.IsUniform && FieldAlgebra.Difference(first.Middle, jump.Middle) == 0,
            };
            merged[earlier] = (both, [.. before.Zip(place, (a, b) => a.Hull(b))]);
        }

        return merged;
    }

    private bool IsOnOpenWall(PointLoad load, BoundarySurvey survey)
    {
        bool Holds(Interval[] side) => side.Zip(load.At).All(pair => Cover.Reaches(pair.First, pair.Second));
        BoundaryPart[] walls = Array.FindAll(survey.Parts, part => part.Boxes.Any(box => Holds(part.Face.Side.Flat(box))));
        bool isOnBoundary = Side.All(domain.Dimension).Any(side => domain.Patches
            .SelectMany(patch => Cover.BehindBoundary(patch, side, domain.Patches)).Any(box => Holds(side.Flat(box))));
        if (survey.Conditions.IsEmpty ? isOnBoundary : walls.Any(part => part.Face.IsEssential))
        {
            throw new ProblemException(
                $"the point load at {Words.Point([.. load.At])} lies where u is given, so it would have no effect; "
                + "move it inside");
        }

        var hull = Box.Around(domain.Patches);
        return domain.PeriodicAxes.Any(axis => !hull[axis].Inside().Surrounds(load.At[axis]))
            || walls.Any(part => FieldAlgebra.ConstantOf(survey.Conditions.On(part).Robin ?? 0) != 0);
    }

    /// <summary>The least distance from one of some places to a line on which the domain or its data change.</summary>
    private double Clearance(Interval[][] places, IEnumerable<Facet> lines)
    {
        double least = form.VolumeTerms.Where(term => !form.IsPrincipal(term))
            .Select(term => LayerWidths * form.LayerWidth(term)).Append(double.PositiveInfinity).Min();
        for (int axis = 0; axis < domain.Dimension; axis++)
        {
            double[] own = [.. places.SelectMany(place => new[] { place[axis].Lower, place[axis].Upper }).Distinct()];
            double[] all =
            [
                .. own,
                .. domain.Patches.SelectMany(patch => new[] { patch[axis].Lower, patch[axis].Upper }),
                .. lines.Where(line => line.Axis == axis).Select(line => line.Plane.Position).Distinct(),
            ];
            double slack = SameLine * all.Max(Math.Abs);
            IEnumerable<double> gaps = own.Checked().SelectMany(x => all.Select(line => Math.Abs(line - x)));
            least = Math.Min(least, gaps.Where(gap => gap > slack).Min());
        }

        return least;
    }
}
