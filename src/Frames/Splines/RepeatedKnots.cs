namespace Frames;

/// <summary>
/// Collects the planes on which a problem's splines need repeated knots. Where data jump, the solution is less smooth. And
/// where the Dirichlet boundary turns inwards or ends, smooth splines would have dependent traces, which fitting the data
/// could not tell apart.
/// </summary>
internal static class RepeatedKnots
{
    /// <param name="domain">The domain.</param>
    /// <param name="loadJumps">Where the volume load jumps.</param>
    /// <param name="form">The equation.</param>
    /// <param name="conditions">Its boundary conditions.</param>
    public static AxisPlane[] Of(Domain domain, IEnumerable<AxisPlane> loadJumps, WeakForm form, BoundaryConditions conditions) =>
    [
        .. loadJumps
            .Concat(form.Coefficients.SelectMany(coefficient => coefficient.JumpPlanes))
            .Concat(conditions.IsEmpty ? [] : ThroughCorners(domain).Concat(OnBoundary(domain, conditions)))
            .Distinct(),
    ];

    private static IEnumerable<AxisPlane> ThroughCorners(Domain domain) =>
        from side in Side.All(domain.Dimension)
        from patch in domain.Patches
        where domain.Patches.Any(other => other[side.Axis].Surrounds(side.Of(patch))
            || (side with { Upper = !side.Upper }).Of(other) == side.Of(patch))
        select new AxisPlane(side.Axis, side.Of(patch));

    /// <summary>Where one condition gives way to another, or the data of a flux jump.</summary>
    private static IEnumerable<AxisPlane> OnBoundary(Domain domain, BoundaryConditions conditions)
    {
        Field[] fields = [.. conditions.All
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
                    foreach (AxisPlane plane in Jumps.Planes(trace, approximation))
                        yield return plane;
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
