namespace Frames.Problems;

/// <summary>A problem's volume load as piecewise polynomials, and what the choice of a frame needs to know of it.</summary>
/// <param name="Volume">The load.</param>
/// <param name="Jumps">Where it jumps.</param>
/// <param name="RoughEnergyNorm">A guess at the solution's norm; far too high where a force is mostly a gradient.</param>
internal sealed record LoadData(VolumeLoad Volume, AxisPlane[] Jumps, double RoughEnergyNorm)
{
    /// <summary>
    /// The narrowest cell, relative to its piece. A singular load's mass far below the finest tile would only magnify the
    /// round-off in the elements' boundary values.
    /// </summary>
    private const double Shortest = 1e-17;

    /// <summary>
    /// The effort on a source whose size is not known yet. It may be mere round-off, as that of a harmonic function is.
    /// </summary>
    private const int FirstCells = 20_000, FirstEvaluations = 1_000_000;

    /// <summary>
    /// The error that round-off in a force leaves in the flow, relative to the flow that so large a force could drive.
    /// </summary>
    private const double ForceRoundOff = 2e-15;

    /// <summary>Beyond so many pieces, cutting the domain along the force's jumps would cost more than it saves.</summary>
    private const int MostPieces = 4000;

    /// <summary>∫ f v.</summary>
    public static LoadData OfSource(Problem problem, Field source, int formOrder)
    {
        bool isFree = problem.Boundary.Any(condition => condition.IsNatural);
        List<Box> pieces = Cover.Partition(problem.Domain.Patches);
        var f = new PiecewisePolynomial(source, pieces, formOrder, "the source", Shortest, isFree);
        double roughNorm = Math.Sqrt(f.SquaredNorm) * Math.Pow(FriedrichsLength(problem.Domain), formOrder);
        long mostEvaluations = f.Evaluations + FirstEvaluations;
        if (f.Error > roughNorm)
            f.Refine(roughNorm / 10, FirstCells, () => f.Evaluations > mostEvaluations);
        return new LoadData(new VolumeLoad(new LoadTerm(f)), [.. Frames.Jumps.Planes(source, f)], roughNorm);
    }

    /// <summary>
    /// ∫ force · curl φ. Testing a flow with v = curl φ = (φ_y, −φₓ) removes the pressure, and leaves the clamped plate for its
    /// stream function. The force is never differentiated, so it may jump.
    /// </summary>
    public static LoadData OfForce(Problem problem)
    {
        Field[] force = ForceOf(problem);
        PiecewisePolynomial[] Approximate(List<Box> pieces) => [.. force.Select((component, axis) =>
            new PiecewisePolynomial(component, pieces, norm: 1, $"the force along {"xy"[axis]}", Shortest))];
        List<Box> whole = Cover.Partition(problem.Domain.Patches);
        PiecewisePolynomial[] parts = Approximate(whole);
        AxisPlane[] jumps = [.. force.Zip(parts).SelectMany(part => Frames.Jumps.Planes(part.First, part.Second)).Distinct()];

        // A jump between two pieces is exact. That matters where it only bears the pressure, and dwarfs what drives the flow.
        List<Box> cut = Frames.Jumps.Cut(whole, jumps);
        if (cut.Count > whole.Count && cut.Count <= MostPieces)
            parts = Approximate(cut);

        double size = Math.Sqrt(parts.Sum(part => part.SquaredNorm));
        double roughNorm = FriedrichsLength(problem.Domain) * size / Math.Sqrt(problem.Viscosity ?? 1);
        var volume = new VolumeLoad(new(parts[0], 1, Axis: 1), new(parts[1], -1, Axis: 0)) { Noise = ForceRoundOff * roughNorm };
        return new LoadData(volume, jumps, roughNorm);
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
