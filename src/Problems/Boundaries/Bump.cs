namespace Frames.Problems;

/// <summary>A multiple of Π (1 − tᵢ²)³ with tᵢ = (xᵢ − centreᵢ)/width, for use where all |tᵢ| ≤ 1.</summary>
internal static class Bump
{
    /// <summary>The integrals over [0, 1] of (1 − t²)³, and of t times that.</summary>
    private const double Area = 16.0 / 35, Moment = 1.0 / 8;

    public static Formula Of(IReadOnlyList<double> centre, double width, double height)
    {
        var graph = new Graph();
        int product = graph.Constant(height);
        foreach ((int axis, double middle) in centre.Index())
        {
            int offset = graph.Add(Operation.Subtract, graph.Add(new Node(Operation.Coordinate) { Parameter = axis }),
                graph.Constant(middle));
            int t = graph.Add(Operation.Divide, offset, graph.Constant(width));
            int parabola = graph.Add(Operation.Subtract, graph.Constant(1), graph.Add(Operation.Multiply, t, t));
            product = graph.Add(Operation.Multiply, product, graph.Add(Operation.Power, parabola, graph.Constant(3)));
        }

        return new Formula(graph.Extract(product));
    }

    /// <summary>The integral of that of height 1 over an orthant, given by its upper sides, a bit each.</summary>
    public static double Integral(IReadOnlyList<double> centre, double width, int sides, Measure measure) =>
        Math.Pow(Area * width, centre.Count) * measure.At(centre[0] + ((sides & 1) == 1 ? width : -width) * Moment / Area);
}
