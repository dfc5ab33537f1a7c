using System.Numerics.Tensors;
using static Frames.Adaptive.Constants;

namespace Frames.Adaptive;

/// <summary>
/// The dual norm of a residual r on an enrichment. The frame's r·Pr is equivalent to its square, but an isotropic frame
/// under an anisotropy κ may fall short by that factor: it scales its elements by their stiff direction, and an error across
/// that hardly shows. Conjugate gradients for N e = r then bring it out. The energy that they gain is a part of the square,
/// and κ r·Pr of what they leave bounds the rest.
/// </summary>
internal sealed class ResidualNorm(Tiling tiling, IFrame frame, SolveControl control)
{
    private readonly ConjugateGradients solver = new(tiling, frame);
    private readonly Gmres gmres = new(tiling, control);
    private readonly TileVector error = new(tiling), rest = new(tiling);

    /// <summary>
    /// The norm of the error's part in an enrichment's span, from a few steps of conjugate gradients. Unlike r·Pr it does not
    /// depend on the frame's bounds.
    /// </summary>
    public double Sharpen(ISpace span, MeshForm norm, TileVector residual, double noise)
    {
        StartFrom(residual);
        int steps = 0;
        double Enough(double first, double gain) => steps++ < SharpeningSteps ? noise * noise : double.PositiveInfinity;
        double found = solver.Run(span, norm, error, rest, Enough).Gain;
        return Math.Sqrt(found + Math.Max(0, solver.SquaredResidual));
    }

    /// <summary>
    /// The same under a coercive form with convection, whose residual also holds b·∇e and so may far exceed the error. What
    /// GMRES leaves of it bounds the rest.
    /// </summary>
    public double SolveForError(ISpace span, MeshProblem problem, TileVector residual, Goal goal)
    {
        StartFrom(residual);
        double found = gmres.Solve(span, problem.Operator, problem.Norm, error, rest, goal).Gain;
        return Math.Sqrt(found) + Math.Sqrt(Math.Max(0, span.SquaredDualNorm(rest)));
    }

    /// <summary>The norm, and a vector whose entries are the roots of each element's share in its square.</summary>
    public (double Norm, TileVector Shares) Measure(IEnrichment enrichment, MeshForm norm, TileVector residual, double noise)
    {
        double anisotropy = frame.Traits.Anisotropy;
        if (anisotropy <= AnisotropyWorthIterating || enrichment.Span() is not ISpace span)
            return (Math.Sqrt(anisotropy * enrichment.SquaredDualNorm(residual)), residual);

        StartFrom(residual);

        // On round-off, which lies outside the range of the singular section, the iteration would run away.
        double Enough(double first, double gain) => UnresolvedShare * Math.Max(gain, noise * noise) / anisotropy;
        double found = solver.Run(span, norm, error, rest, Enough).Gain;

        // The square is Σ rᵢ eᵢ.
        Span<double> shares = error.Values;
        TensorPrimitives.Multiply(shares, residual.Values, shares);
        TensorPrimitives.Abs(shares, shares);
        TensorPrimitives.Sqrt<double>(shares, shares);
        return (Math.Sqrt(found + anisotropy * Math.Max(0, solver.SquaredResidual)), error);
    }

    private void StartFrom(TileVector residual)
    {
        rest.SetTo(1, residual);
        error.SetZero(residual.Tiles);
    }
}
