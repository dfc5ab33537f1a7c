using System.Globalization;

namespace Frames.Problems;

/// <summary>
/// Reads off a formula the planes on which it switches from one branch to another within a box. Only steps that the result
/// depends on there count, so a condition such as 2 &lt; x &lt; 4 and y &lt; 1 has no planes in x where y exceeds 1.
/// </summary>
internal sealed class Switches
{
    /// <summary>A floor or a remainder with more steps than this in the box is left to be sampled.</summary>
    private const double MostSteps = 20_000;

    private readonly Node[] nodes;
    private readonly Interval[] ranges;
    private readonly List<AxisPlane> planes;

    private Switches(Node[] nodes, ReadOnlySpan<Interval> box, List<AxisPlane> planes)
    {
        this.nodes = nodes;
        this.planes = planes;
        ranges = new Interval[nodes.Length];
        for (int i = 0; i < nodes.Length; i++)
            ranges[i] = IntervalArithmetic.Of(nodes[i], box, ranges);
    }

    public static void Add(Node[] nodes, ReadOnlySpan<Interval> box, List<AxisPlane> planes) =>
        new Switches(nodes, box, planes).Walk(box);

    /// <summary>Of the numbers that round-off leaves open, the user most likely meant the shortest.</summary>
    private static double Shortest(double x)
    {
        double round = double.Parse(x.ToString("G15", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        return round == Math.BitIncrement(x) || round == Math.BitDecrement(x) ? round : x + 0.0;
    }

    /// <summary>The numbers offset + k · period inside a range.</summary>
    private static IEnumerable<double> Steps(Interval range, double period, double offset)
    {
        double first = Math.Ceiling((range.Lower - offset) / period), last = Math.Floor((range.Upper - offset) / period);
        int count = last - first < MostSteps ? (int)(last - first + 1) : 0;
        return Enumerable.Range(0, count).Select(k => offset + (first + k) * period);
    }

    private double? Constant(int node) => ranges[node].Length == 0 ? ranges[node].Lower : null;

    private void Walk(ReadOnlySpan<Interval> box)
    {
        var matters = new bool[nodes.Length];
        matters[^1] = true;
        for (int i = nodes.Length - 1; i >= 0; i--)
        {
            if (!matters[i] || Constant(i) is not null)
                continue;
            Node node = nodes[i];
            node.Table?.AddSwitches(box, planes);
            AddJumps(node);
            if (node.Operation == Operation.If && Constant(node.A) is double condition)
            {
                matters[condition == 0 ? node.C : node.B] = true;
                continue;
            }

            // The width of a dead zone is round-off, and so are its jumps.
            int operands = node.Operation == Operation.DeadZone ? 1 : node.Arity;
            for (int operand = 0; operand < operands; operand++)
                matters[node[operand]] = true;
        }
    }

    private void AddJumps(Node node)
    {
        if (node.IsComparison && Constant(node.B) is double right)
            Solve(node.A, right);
        else if (node.IsComparison && Constant(node.A) is double left)
            Solve(node.B, left);
        else if (node.Operation == Operation.Sign)
            Solve(node.A, 0);
        else if (node.Operation == Operation.Floor)
            SolveSteps(node.A, 1, 0);
        else if (node.Operation == Operation.Mod && Constant(node.B) is double period)
            SolveSteps(node.A, period, 0);
    }

    private void SolveSteps(int index, double period, double offset)
    {
        foreach (double level in Steps(ranges[index], Math.Abs(period), offset))
            Solve(index, level);
    }

    /// <summary>Adds the planes on which a step has a value, as far as the steps before it can be undone one by one.</summary>
    private void Solve(int index, double level)
    {
        if (!ranges[index].Surrounds(level))
            return;
        Node node = nodes[index];
        (int varying, double? other) = node.Arity == 2 && Constant(node.A) is double first
            ? (node.B, first)
            : (node.A, node.Arity == 2 ? Constant(node.B) : null);
        switch (node.Operation, other)
        {
            case (Operation.Coordinate, _):
                planes.Add(new AxisPlane((int)node.Parameter, Shortest(level)));
                break;
            case (Operation.DeadZone, _):
                Solve(node.A, level);
                break;
            case (Operation.Negate, _):
                Solve(varying, -level);
                break;
            case (Operation.Abs, _):
                Solve(varying, level);
                Solve(varying, -level);
                break;
            case (Operation.Min or Operation.Max, _):
                Solve(node.A, level);
                Solve(node.B, level);
                break;
            case (Operation.Add, double term):
                Solve(varying, level - term);
                break;
            case (Operation.Subtract, double term):
                Solve(varying, varying == node.A ? level + term : term - level);
                break;
            case (Operation.Multiply, double factor):
                Solve(varying, level / factor);
                break;
            case (Operation.Divide, double divisor) when varying == node.A:
                Solve(varying, level * divisor);
                break;
            case (Operation.Mod, double period) when varying == node.A:
                SolveSteps(varying, period, level);
                break;
        }
    }
}
