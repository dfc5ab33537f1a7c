namespace Frames.Adaptive;

/// <summary>What <see cref="SchemeDriver"/> needs to run <see cref="FixedPoint"/> on Navier–Stokes flow.</summary>
internal sealed class FlowIteration(TiledProblem problem)
{
    private readonly Section section = new(problem.Tiling);
    private FrameVector last = new(IndexSet.Empty(problem.Tiling));

    /// <summary>The stopping rule decides when to stop, so a certificate would only slow the steps.</summary>
    public static IEnumerable<SchemeStep<FrameCoefficients>> Iterates(FrameOperator stokes)
    {
        var convection = new FrameQuadratic(stokes, TrilinearForm.Convection.Terms);
        var run = new FixedPointRun<FrameCoefficients>(stokes, convection, inner: null, CancellationToken.None);
        return run.Iterates(tolerance: 0);
    }

    /// <summary>
    /// The fall of the squared error since the last call. Flow has no energy to minimise, but the sum of the two residuals
    /// times the step is the same thing for a symmetric equation, and near it where the fixed point contracts.
    /// </summary>
    public double Gain(FrameVector next)
    {
        IndexSet both = last.Set.Union(next.Set);
        section.Plan(both, both, both.CarryingMesh());
        MeshProblem flow = problem.On(section.Mesh);
        FrameVector from = last.On(both), step = next.On(both), before = new(both), after = new(both);
        flow.Residual(section, from, before);
        flow.Residual(section, step, after);
        step.Add(-1, from);
        last = next;
        return Math.Max(0, before.Dot(step) + after.Dot(step));
    }
}
