using System.Numerics.Tensors;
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

    /// <summary>f(v) − a(u, v), or without the load −a(u, v), for some functions v that need not be test functions.</summary>
    public double[] ResidualOn(Expansion u, IReadOnlyList<Expansion> tests, bool hasLoad = true)
    {
        int count = Mesh.Count, size = Operator.Kernels.Size;
        var terms = new double[tests.Count * count];
        u.Tiling.Workers.For(count, (start, end) =>
        {
            double* scratch = stackalloc double[2 * TileEntry.Most + 8];
            double* moments = TileBuffer.Align(scratch), f = moments + TileEntry.Most;
            new Span<double>(f, size).Clear();
            foreach (int position in Enumerable.Range(start, end - start).Where(Mesh.IsLeaf))
            {
                u.Modes(position).CopyTo(new Span<double>(moments, size));
                Operator.ApplyAlone(position, moments, moments);
                if (hasLoad)
                    Load.Moments(position, f);
                TensorPrimitives.Subtract(new Span<double>(f, size), new Span<double>(moments, size),
                    new Span<double>(moments, size));
                for (int i = 0; i < tests.Count; i++)
                    terms[i * count + position] = VectorMath.Dot(new Span<double>(moments, size), tests[i].Modes(position));
            }
        });
        return [.. terms.Chunk(count).Select(ofOne => CompensatedSum.Of(ofOne))];
    }

    /// <summary>The norm of any function.</summary>
    public double NormOf(Expansion u) =>
        Math.Sqrt(Math.Abs((this with { Operator = Norm }).ResidualOn(u, [u], hasLoad: false)[0]));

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
