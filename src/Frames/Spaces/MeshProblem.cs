using System.Runtime.CompilerServices;

namespace Frames;

/// <summary>A <see cref="TiledProblem"/> on the leaves of one mesh. Immutable.</summary>
/// <param name="Operator">a(u, v).</param>
/// <param name="Norm">The form that measures errors.</param>
/// <param name="Load">f(v).</param>
/// <param name="Quadratic">c(u, u, v), unless the equation is linear.</param>
internal sealed unsafe record MeshProblem(MeshForm Operator, MeshForm Norm, MeshLoad Load, TileProducts? Quadratic)
{
    public Mesh Mesh => Operator.Mesh;

    /// <summary>a(v, u), where the inf-sup constant has to be watched.</summary>
    public MeshForm? Adjoint { get; init; }

    /// <summary>The distance from the Dirichlet data, unless they are zero.</summary>
    public MeshMisfit? Misfit { get; init; }

    /// <summary>a(u, v) + λ c(u, u, v).</summary>
    public ILeafOperator LeftSide(double lambda = 1) =>
        Quadratic is null ? Operator : new NonlinearForm(Mesh, Operator, Quadratic, lambda);

    /// <summary>Sets r to the residual of u, and returns the energy 2f(u) − a(u, u).</summary>
    public double Residual(ISection section, TileVector u, TileVector r, double lambda = 1)
    {
        ILeafOperator left = LeftSide(lambda);
        return section.Integrate(u, (position, function, moments) => ResidualOnLeaf(left, position, function, moments), r);
    }

    [SkipLocalsInit]
    private double ResidualOnLeaf(ILeafOperator left, int position, double* u, double* moments)
    {
        double* scratch = stackalloc double[2 * TileEntry.Most + 8];
        double* product = TileBuffer.Align(scratch), f = product + TileEntry.Most;
        left.Apply(position, u, product);
        Load.Moments(position, f);
        return Operator.Kernels.Residual(f, product, u, moments);
    }
}
