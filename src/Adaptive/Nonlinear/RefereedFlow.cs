namespace Frames.Adaptive;

/// <summary>What <see cref="RefereedScheme"/> needs to run <see cref="FixedPoint"/> on Navier–Stokes flow.</summary>
internal sealed class RefereedFlow(FrameSystem system)
{
    private readonly Section section = new(system.Frame, form: system.Nonlinear);
    private FrameVector last = new(IndexSet.Empty(system.Frame));

    /// <summary>The referee decides when to stop, so a certificate would only slow the steps.</summary>
    public static IEnumerable<Iterate<FrameCoefficients>> Iterates(FrameOperator stokes, CancellationToken cancellation)
    {
        var convection = new FrameQuadratic(stokes, TrilinearForm.Convection.Terms);
        return new FixedPointRun<FrameCoefficients>(stokes, convection, inner: null, cancellation).Iterates(tolerance: 0);
    }

    /// <summary>
    /// The fall of the squared error since the last call. Flow has no energy to minimise, but the sum of the two residuals
    /// times the step is the same thing for a symmetric equation, and near it where the fixed point contracts.
    /// </summary>
    public double Gain(FrameVector next)
    {
        IndexSet both = last.Set.Union(next.Set);
        section.Plan(both, both, Mesh.Carrying(both));
        FrameVector from = last.On(both), step = next.On(both), r = new(both), s = new(both);
        section.Residual(system.Load, from, r);
        section.Residual(system.Load, step, s);
        step.Add(-1, from);
        last = next;
        return Math.Max(0, r.Dot(step) + s.Dot(step));
    }
}
