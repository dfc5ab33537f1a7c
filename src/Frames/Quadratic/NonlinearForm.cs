using System.Runtime.CompilerServices;

namespace Frames;

/// <summary>The left side A u + λ N(u) of an equation with a quadratic term, on the leaves of one mesh.</summary>
/// <param name="mesh">The mesh.</param>
/// <param name="linear">A; null if N(u) stands alone.</param>
/// <param name="quadratic">N.</param>
/// <param name="strength">λ, which is below 1 only on the way to a solution.</param>
internal sealed unsafe class NonlinearForm(Mesh mesh, MeshForm? linear, TileProducts quadratic, double strength = 1)
    : ILeafOperator
{
    [SkipLocalsInit]
    public void Apply(int position, double* u, double* moments)
    {
        double* scratch = stackalloc double[TileEntry.Most + 8];
        double* function = TileBuffer.Align(scratch);
        quadratic.Kernels.Copy(u, function);
        if (linear is null)
            new Span<double>(moments, quadratic.Kernels.Size).Clear();
        else
            linear.ApplyAlone(position, function, moments);
        quadratic.AddSquare(mesh[position], strength, function, moments);
    }
}
