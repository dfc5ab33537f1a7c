namespace Frames;

/// <summary>A line that the data ask of the grid.</summary>
/// <param name="Axis">The axis that it crosses.</param>
/// <param name="Position">Its coordinate.</param>
/// <param name="IsCrease">Whether the solution is less smooth all along it, so that splines need a multiple knot there.</param>
internal readonly record struct GridLine(int Axis, double Position, bool IsCrease);

/// <summary>Collects the axis-parallel lines on which a problem's data jump.</summary>
internal static class GridLines
{
    public static GridLine[] Of(Domain domain, Field source, PiecewisePolynomial density, Pde? pde)
    {
        IEnumerable<(Field Field, PiecewisePolynomial Approximation)> volume =
            [(source, density), .. pde?.Coefficients.Select(datum => (datum.Field, datum.Approximation)) ?? []];
        return [
            .. from axis in Enumerable.Range(0, domain.Dimension)
               from data in volume
               from position in Jumps.Lines(data.Field, data.Approximation, axis)
               select new GridLine(axis, position, IsCrease: true),
            .. pde is null ? [] : OnBoundary(domain, pde)];
    }

    /// <summary>Where one condition gives way to another, or the data of a flux jump.</summary>
    private static IEnumerable<GridLine> OnBoundary(Domain domain, Pde pde)
    {
        Field[] fields = [.. pde.Conditions.SelectMany(condition => new[] { condition.Where, condition.Neumann, condition.Robin }).OfType<Field>()];
        foreach (Box patch in fields.Length == 0 || domain.Dimension == 1 ? [] : domain.Patches)
        {
            foreach (Side side in Side.All(domain.Dimension))
            {
                foreach (Field field in fields)
                {
                    // Data need be numbers only where their condition holds, which is not known yet.
                    var trace = new Trace(new FinitePart(field), side.Axis, side.Of(patch));
                    var approximation = new PiecewisePolynomial(trace, [patch], norm: 0, "a boundary condition");
                    foreach (int axis in Enumerable.Range(0, domain.Dimension).Where(axis => axis != side.Axis))
                    {
                        foreach (double position in Jumps.Lines(trace, approximation, axis))
                            yield return new GridLine(axis, position, IsCrease: false);
                    }
                }
            }
        }
    }

    private sealed class FinitePart(Field field) : Field
    {
        internal override void Evaluate(ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> values)
        {
            field.Evaluate(x, y, z, values);
            foreach (ref double value in values)
                value = double.IsFinite(value) ? value : 0;
        }

        internal override Interval? Enclose(ReadOnlySpan<Interval> box) => field.Enclose(box);
    }
}
