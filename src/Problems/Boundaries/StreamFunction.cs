using Frames.Approximation;

namespace Frames.Problems;

/// <summary>
/// Turns velocities on the boundary into data for the stream function. With v = (ψ_y, −ψₓ), the tangential velocity is its
/// slope, and the normal velocity integrates to its value. A wall without data keeps the value at which it is reached.
/// </summary>
internal sealed class StreamFunction
{
    /// <summary>Velocities that a user has written with eight digits balance to this share of the flow.</summary>
    private const double Rounding = 1e-7;

    private readonly Junction[] junctions;
    private readonly Dictionary<(Root, Face), Stretch> stretches = [];

    /// <exception cref="ProblemException">More flows in than out, or less.</exception>
    public StreamFunction(BoundarySurvey survey)
    {
        junctions = survey.Junctions;
        Dictionary<Face, BoundaryCondition> conditions = survey.Parts.ToDictionary(part => part.Face, survey.Conditions.On);
        foreach (Rim rim in junctions.Select(junction => junction.Own).DistinctBy(rim => (rim.Root, rim.Face)))
            stretches.Add((rim.Root, rim.Face), new Stretch(rim, conditions[rim.Face]));
        Walk();
        RequireBalance();
    }

    /// <inheritdoc cref="Completion"/>
    public BoundaryCondition Complete(BoundaryCondition condition, Side side, Box[] boxes)
    {
        if (condition is { Velocity.Count: 0, Dirichlet: not null })
            return condition;
        int along = 1 - side.Axis;
        Interval[] ranges = [.. boxes.Select(box => box[along])];
        Stretch[] own = [.. stretches.Values
            .Where(stretch => stretch.Side == side && side.Of(stretch.Box) == side.Of(boxes[0]))
            .Where(stretch => ranges.Any(stretch.Box[along].Overlaps))
            .OrderBy(stretch => stretch.Box[along].Lower)];
        Field value = own.Skip(1).Aggregate(
            own[0].Field, (before, next) => new Painting(new AxisPlane(along, next.Box[along].Lower), before, next.Field));
        Field? slope = condition.Velocity.Count == 0
            ? condition.Slope
            : FieldAlgebra.Product(side.Axis == 0 ? -side.Sign : side.Sign, condition.Velocity[along]);
        return condition with { Dirichlet = value, Slope = slope };
    }

    /// <summary>Passes the values on from stretch to stretch, starting from those that are given, or else from zero.</summary>
    private void Walk()
    {
        ILookup<Stretch, Junction> links = junctions.ToLookup(junction => Of(junction.Own));
        var pending = new Queue<Stretch>(stretches.Values.Where(stretch => stretch.Start is not null));
        while (pending.Count > 0 || stretches.Values.FirstOrDefault(stretch => stretch.Start is null) is not null)
        {
            Stretch known = pending.Count > 0 ? pending.Dequeue() : stretches.Values.First(stretch => stretch.Start is null);
            known.Start ??= 0;
            foreach ((Rim own, Rim other, _) in links[known].Where(link => Of(link.Other).Start is null))
            {
                Of(other).Start = known.At(own.End) - (other.End.Upper ? Of(other).Rise : 0);
                pending.Enqueue(Of(other));
            }
        }
    }

    private void RequireBalance()
    {
        double flow = stretches.Values.Sum(stretch => stretch.Size);
        foreach ((Rim own, Rim other, _) in junctions)
        {
            double gap = Math.Abs(Of(own).At(own.End) - Of(other).At(other.End));
            if (gap > Rounding * flow)
            {
                throw new ProblemException(
                    $"the velocities on the boundary do not conserve mass: inflow and outflow differ by {Words.Number(gap)}");
            }
        }
    }

    private Stretch Of(Rim rim) => stretches[(rim.Root, rim.Face)];

    /// <summary>ψ along one side of a root.</summary>
    private sealed class Stretch
    {
        private readonly Field? given;
        private readonly Antiderivative? integral;

        public Stretch(Rim rim, BoundaryCondition condition)
        {
            Side = rim.Face.Side;
            Box = rim.Root.Box;
            if (condition.Velocity.Count > 0)
            {
                Field rate = FieldAlgebra.Product(Side.Axis == 0 ? 1 : -1, condition.Velocity[Side.Axis]);
                integral = new Antiderivative(new Trace(rate, Side.Axis, Side.Of(Box)), Box, 1 - Side.Axis, "the velocity");
                Start = condition.Dirichlet is null ? null : FieldAlgebra.ConstantOf(condition.Dirichlet);
            }
            else if (condition.Dirichlet is not null)
            {
                given = condition.Dirichlet;
                Start = 0;
            }
        }

        public Side Side { get; }

        public Box Box { get; }

        /// <summary>What to add to the integral, once that is known.</summary>
        public double? Start { get; set; }

        public double Rise => integral?.Total ?? 0;

        public double Size => integral?.Size ?? Math.Abs(At(new Side(1 - Side.Axis, Upper: true)));

        public Field Field => given ?? (integral?.Size > 0 ? FieldAlgebra.Sum(Start!.Value, integral) : Start!.Value);

        public double At(Side end)
        {
            var corner = new double[2];
            corner[Side.Axis] = Side.Of(Box);
            corner[end.Axis] = Box[end.Axis].Inside().Clamp(end.Of(Box));
            return Field.ValueAt(corner);
        }
    }
}
