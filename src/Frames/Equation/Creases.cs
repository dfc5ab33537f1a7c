namespace Frames;

/// <summary>
/// A line of the grid, across an axis, on which splines have a multiple knot and so are no smoother than the energy asks.
/// </summary>
internal readonly record struct Crease(int Axis, double Position);

/// <summary>
/// Collects a problem's creases. Where data jump, the solution is less smooth. And where the Dirichlet boundary turns
/// inwards or ends, smooth splines would have dependent traces, which fitting the data could not tell apart.
/// </summary>
internal static class Creases
{
    public static Crease[] Of(Domain domain, Field source, PiecewisePolynomial density, Pde? pde) => [
        .. Jumps.Planes(source, density),
        .. pde?.Coefficients.SelectMany(datum => datum.Creases) ?? [],
        .. pde?.Conditions.Count > 0 ? ThroughCorners(domain).Concat(OnBoundary(domain, pde)).Distinct() : []];

    private static IEnumerable<Crease> ThroughCorners(Domain domain) =>
        from side in Side.All(domain.Dimension)
        from patch in domain.Patches
        where domain.Patches.Any(other => other[side.Axis].Surrounds(side.Of(patch))
            || (side with { Upper = !side.Upper }).Of(other) == side.Of(patch))
        select new Crease(side.Axis, side.Of(patch));

    /// <summary>Where one condition gives way to another, or the data of a flux jump.</summary>
    private static IEnumerable<Crease> OnBoundary(Domain domain, Pde pde)
    {
        Field[] fields = [.. pde.Conditions
            .SelectMany(condition => new[] { condition.Where, condition.Neumann, condition.Robin })
            .OfType<Field>()];
        foreach (Box patch in fields.Length == 0 || domain.Dimension == 1 ? [] : domain.Patches)
        {
            foreach (Side side in Side.All(domain.Dimension))
            {
                foreach (Field field in fields)
                {
                    // Data need be numbers only where their condition holds, which is not known yet.
                    var trace = new Trace(new FinitePart(field), side.Axis, side.Of(patch));
                    var approximation = new PiecewisePolynomial(trace, [patch], norm: 0, "a boundary condition");
                    foreach (Crease crease in Jumps.Planes(trace, approximation))
                        yield return crease;
                }
            }
        }
    }

    private sealed class FinitePart(Field field) : Field
    {
        internal override void Evaluate(
            ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> values)
        {
            field.Evaluate(x, y, z, values);
            foreach (ref double value in values)
                value = double.IsFinite(value) ? value : 0;
        }

        internal override Interval? Enclose(ReadOnlySpan<Interval> box) => field.Enclose(box);
    }
}
