namespace Frames.Problems;

/// <summary>
/// A flow as the clamped plate for its stream function ψ. Testing with v = curl φ = (φ_y, −φₓ) removes the pressure, and leaves
/// ν ∫ D²ψ : D²φ + ∫ (v·∇)v · curl φ = ∫ force · curl φ. The force is never differentiated, so it may jump.
/// </summary>
internal sealed class FlowData
{
    /// <summary>
    /// The error that round-off in a force leaves in the flow, relative to the flow that so large a force could drive.
    /// </summary>
    private const double RoundOff = 2e-15;

    /// <summary>Beyond so many pieces, cutting the domain along the force's jumps would cost more than it saves.</summary>
    private const int MostPieces = 4000;

    public FlowData(Problem problem)
    {
        Field[] force = ForceOf(problem);
        List<Box> pieces = Cover.Partition(problem.Domain.Patches);
        PiecewisePolynomial[] Approximate() => [.. force.Select((component, axis) =>
            new PiecewisePolynomial(component, pieces, norm: 1, $"the force along {"xy"[axis]}", shortest: 1e-17))];
        PiecewisePolynomial[] parts = Approximate();
        Creases = [.. force.Zip(parts).SelectMany(part => Jumps.Planes(part.First, part.Second)).Distinct()];

        // A jump between two pieces is exact. That matters where it only bears the pressure, and dwarfs what drives the flow.
        List<Box> cut = Jumps.Cut(pieces, Creases);
        if (cut.Count > pieces.Count && cut.Count <= MostPieces)
        {
            pieces = cut;
            parts = Approximate();
        }

        // Friedrichs' inequality, taken as an equation.
        double scale = 1 / Math.Sqrt(problem.Viscosity ?? 1), reach = problem.Domain.Patches.Max(patch => patch.ShortestSide) / 4;
        RoughEnergyNorm = scale * reach * Math.Sqrt(parts.Sum(part => part.SquaredNorm));
        Density =
            new Density([new(parts[0], 1, Axis: 1), new(parts[1], -1, Axis: 0)], scale) { Noise = RoundOff * RoughEnergyNorm };
    }

    public Density Density { get; }

    /// <summary>Where the force jumps.</summary>
    public Crease[] Creases { get; }

    /// <summary>A guess at the flow's energy norm, which is far too high where the force is mostly a gradient.</summary>
    public double RoughEnergyNorm { get; }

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
}
