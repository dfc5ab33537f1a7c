namespace Frames.Problems;

/// <summary>A scalar or vector field that is linear in the solution's derivatives, under the name it has in files.</summary>
/// <param name="Name">Its name in a VTU file and in pictures.</param>
/// <param name="Components">One for a scalar, and one an axis for a vector.</param>
/// <param name="IsVector">Tells a vector in 1D from a scalar.</param>
internal sealed record Quantity(string Name, Quantity.Component[] Components, bool IsVector = false)
{
    /// <summary>The curl of a stream function.</summary>
    public static Quantity Velocity { get; } =
        new("velocity", [new("velocity_x", [new(0, 1)], [1]), new("velocity_y", [new(1)], [-1])], IsVector: true);

    /// <summary>The curl of that.</summary>
    public static Quantity Vorticity { get; } = new("vorticity", [new("vorticity", [new(2), new(0, 2)], [-1, -1])]);

    /// <summary>The function itself.</summary>
    public static Quantity Value(string name) => new(name, [new(name, [default], [1])]);

    public static Quantity Gradient(int dimension) => new(
        "gradient",
        [.. Enumerable.Range(0, dimension)
            .Select(axis => new Component($"du_d{"xyz"[axis]}", [Derivative.ValueAndGradient(dimension)[axis + 1]], [1]))],
        IsVector: true);

    /// <summary>A scalar's value or a vector's length at a point; NaN outside the domain.</summary>
    public double At(Expansion function, ReadOnlySpan<double> point)
    {
        if (!IsVector)
            return Components[0].At(function, point);
        double length = 0;
        foreach (Component component in Components)
            length = double.Hypot(length, component.At(function, point));
        return length;
    }

    /// <summary>A weighted sum of derivatives, and the heading of its column in a CSV file.</summary>
    internal sealed record Component(string Heading, Derivative[] Derivatives, double[] Weights)
    {
        private const int MostOnStack = 1024;

        public double At(Expansion function, ReadOnlySpan<double> point)
        {
            Span<double> terms = stackalloc double[Derivatives.Length];
            return function.TryEvaluate(point, Derivatives, terms) ? VectorMath.Dot(terms, Weights) : double.NaN;
        }

        /// <summary>Its values on the grid with these fractions along each axis, x fastest.</summary>
        public double[] On(Piece piece, double[][] fractions)
        {
            var sum = new double[fractions.Aggregate(1, (count, along) => count * along.Length)];
            Span<double> term = sum.Length <= MostOnStack ? stackalloc double[sum.Length] : new double[sum.Length];
            for (int k = 0; k < Derivatives.Length; k++)
            {
                piece.Sample(Derivatives[k], fractions, term);
                for (int i = 0; i < sum.Length; i++)
                    sum[i] += Weights[k] * term[i];
            }

            return sum;
        }
    }
}
