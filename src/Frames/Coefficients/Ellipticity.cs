namespace Frames;

/// <summary>How the principal part of a form compares with |Dᵗu|², point by point.</summary>
/// <param name="least">The lower bound: a scalar diffusion itself, a tensor's least eigenvalue, or a viscosity.</param>
/// <param name="anisotropy">The largest ratio so far of the upper bound to the lower.</param>
internal sealed class Ellipticity(Coefficient least, Func<double> anisotropy)
{
    public Coefficient Least => least;

    public double Anisotropy => anisotropy();

    public static Ellipticity Isotropic(Coefficient factor) => new(factor, () => 1);
}
