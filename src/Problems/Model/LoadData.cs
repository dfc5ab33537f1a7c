namespace Frames.Problems;

/// <summary>A problem's volume load as piecewise polynomials, and what the choice of a frame needs to know of it.</summary>
/// <param name="Volume">The load.</param>
/// <param name="Jumps">Where it jumps.</param>
/// <param name="RoughEnergyNorm">A guess at the solution's norm; far too high where a force is mostly a gradient.</param>
internal sealed record LoadData(VolumeLoad Volume, Facet[] Jumps, double RoughEnergyNorm)
{
    /// <summary>
    /// The narrowest cell, relative to its piece. A singular load's mass far below the finest tile would only magnify the
    /// round-off in the elements' boundary values.
    /// </summary>
    private const double Shortest = 1e-28;

    /// <summary>
    /// The effort on a source whose size is not known yet. It may be mere round-off, as that of a harmonic function is.
    /// </summary>
    private const int FirstCells = 20_000, FirstEvaluations = 1_000_000;

    /// <summary>
    /// The error that round-off in a force leaves in the flow, relative to the flow that so large a force could drive.
    /// </summary>
    private const double ForceRoundOff = 2e-15;

    /// <summary>So many jumps, each below this share of the source, are a staircase that needs no lines.</summary>
    private const int ManySteps = 100;
    private const double SmallStep = 0.05;

    private Func<LoadData>? uncut;

    /// <summary>Whether it is singular or steep along a line that runs with an axis.</summary>
    public bool HasRoughLines => Volume.Terms.Any(term => term.Function.HasSlivers);

    /// <summary>∫ f v. On a body of revolution, the weight becomes a part of f.</summary>
    public static LoadData OfSource(Problem problem, Field source, int formOrder)
    {
        bool isFree = problem.Axisymmetric || problem.Periodic.Count > 0
            || problem.Boundary.Any(condition => condition.Floating || condition.FixedDerivatives(formOrder) < formOrder);
        if (problem.Axisymmetric)
            source = FieldAlgebra.Product(source, Formula.Parse("2*pi*x"));
        List<Box> whole = Cover.Partition(problem.Domain.Patches);
        PiecewisePolynomial Approximate(IReadOnlyList<Box> pieces) =>
            new(source, pieces, formOrder, "the source", Shortest, isFree);
        LoadData Of(PiecewisePolynomial f, Facet[] jumps)
        {
            double roughNorm = Math.Sqrt(f.SquaredNorm) * Math.Pow(FriedrichsLength(problem.Domain), formOrder);
            long mostEvaluations = f.Evaluations + FirstEvaluations;
            if (f.Error > roughNorm)
                f.Refine(roughNorm / 10, FirstCells, mostEvaluations);
            return new LoadData(new VolumeLoad(new LoadTerm(f)), jumps, roughNorm);
        }

        var patchwork = new Patchwork(source, whole, Approximate, scan: false);
        LoadData Uncut() => Of(Approximate(whole), []);
        return patchwork.Jumps.Length > ManySteps && patchwork.LargestJump < SmallStep
            ? Uncut()
            : Of(patchwork.Approximation, patchwork.Jumps) with { uncut = patchwork.Pieces.Count > whole.Count ? Uncut : null };
    }

    /// <summary>
    /// The load for a grid with these lines. A jump between two pieces counts as no oscillation, so where the grid does not
    /// follow them all, the source must not be cut.
    /// </summary>
    public LoadData For(AxisPlane[] lines) =>
        uncut is not null && Jumps.Select(jump => jump.Plane).Except(lines).Any() ? uncut() : this;

    /// <summary>
    /// ∫ force · curl φ. Testing a flow with v = curl φ = (φ_y, −φₓ) removes the pressure, and leaves the clamped plate for its
    /// stream function. The force is never differentiated, so it may jump.
    /// </summary>
    public static LoadData OfForce(Problem problem)
    {
        Field[] force = ForceOf(problem);
        List<Box> whole = Cover.Partition(problem.Domain.Patches);
        PiecewisePolynomial Approximate(int axis, IReadOnlyList<Box> pieces) =>
            new(force[axis], pieces, norm: 1, $"the force along {"xy"[axis]}", Shortest);

        // A jump between two pieces is exact. That matters where it only bears the pressure, and dwarfs what drives the flow.
        Patchwork[] patchworks = [.. force.Select((component, axis) =>
            new Patchwork(component, whole, pieces => Approximate(axis, pieces), scan: false))];
        PiecewisePolynomial[] parts = Array.ConvertAll(patchworks, patchwork => patchwork.Approximation);
        double size = Math.Sqrt(parts.Sum(part => part.SquaredNorm));
        double roughNorm = FriedrichsLength(problem.Domain) * size / Math.Sqrt(problem.Viscosity ?? 1);
        var volume = new VolumeLoad(new(parts[0], 1, Axis: 1), new(parts[1], -1, Axis: 0)) { Noise = ForceRoundOff * roughNorm };
        return new LoadData(volume, [.. patchworks.SelectMany(patchwork => patchwork.Jumps)], roughNorm);
    }

    /// <summary>The given force, or else the one that drives the exact flow at constant pressure.</summary>
    public static Field[] ForceOf(Problem problem)
    {
        if (problem.Force.Count > 0 || problem.Exact is not Formula psi)
            return problem.Force.Count > 0 ? [.. problem.Force] : [0, 0];
        Formula[] velocity = [psi.Derivative(1), -psi.Derivative(0)];
        return [.. velocity.Select(v =>
        {
            Formula friction = -(problem.Viscosity ?? 1) * (v.Derivative(0).Derivative(0) + v.Derivative(1).Derivative(1));
            return problem.Equation == Equation.Stokes
                ? friction
                : friction + velocity[0].Times(v.Derivative(0)) + velocity[1].Times(v.Derivative(1));
        })];
    }

    /// <summary>About ‖v‖ / ‖∇v‖ for the smoothest v that vanishes on the boundary.</summary>
    private static double FriedrichsLength(Domain domain) => domain.Patches.Max(patch => patch.ShortestSide) / 4;
}
