using System.Runtime.CompilerServices;

namespace Frames;

/// <summary>
/// The derivative of a flow's <see cref="NonlinearForm"/> at some stream function. It only steers Newton's method, which
/// checks each step against the exact equation, so it saves work in two ways: fewer Gauss points, and no convection on the
/// leaves where the fluid all but rests. Those are most of the leaves at a corner.
/// </summary>
internal sealed unsafe class LinearisedFlow(Tiling tiling, double viscosity) : ILeafOperator
{
    /// <summary>The Reynolds number ‖v‖_L⁴ √width / ν that the leaves left out may have together.</summary>
    private const double Negligible = 0.3;

    private readonly TileProducts products = new(tiling, TrilinearForm.Convection, mostPoints: 16);
    private readonly TileKernels kernels = tiling.Kernels;
    private readonly Band slopes = new(tiling.Matrices.Add(tiling.Reference.Gram[1]));
    private readonly TileBuffer modes = new(), scratch = new(tiling.TileSize);
    private DerivativeMatrix? matrix;
    private MeshForm? friction;
    private bool[] moves = [];
    private double strength;

    /// <summary>Linearises A u + λ N(u) at the function with these modes, on the mesh of A.</summary>
    public void Linearise(MeshForm linear, ReadOnlySpan<double> function, double lambda)
    {
        Mesh mesh = linear.Mesh;
        matrix ??= new DerivativeMatrix(tiling, TrilinearForm.Convection, products);
        friction = linear;
        strength = lambda;
        modes.Resize(function.Length);
        function.CopyTo(modes.Span);
        moves = new bool[mesh.Count];
        for (int position = 0; position < mesh.Count; position++)
        {
            if (!mesh.IsLeaf(position))
                continue;

            // The Reynolds number if every leaf were like this one.
            double length = Math.Sqrt(tiling.Width * Math.Sqrt(mesh[position].Volume * mesh.Count));
            moves[position] = lambda * Speed(mesh[position], ModesAt(position)) * length / viscosity > Negligible;
        }
    }

    [SkipLocalsInit]
    public void Apply(int position, double* u, double* moments)
    {
        double* room = stackalloc double[TileEntry.Most + 8];
        double* direction = TileBuffer.Align(room);
        kernels.Copy(u, direction);
        friction!.ApplyAlone(position, direction, moments);
        if (moves[position])
            products.AddDerivative(friction.Mesh[position], strength, ModesAt(position), direction, moments);
    }

    public void Apply(int position, DenseView functions, DenseView moments)
    {
        for (int row = 0; row < functions.Rows; row++)
            friction!.ApplyAlone(position, functions[row], moments[row]);
        if (moves[position])
            matrix!.Add(friction!.Mesh[position], strength, ModesAt(position), functions, moments);
    }

    private double* ModesAt(int position) => modes.Pointer + (long)position * kernels.Size;

    /// <summary>The root mean square of the velocity on a tile.</summary>
    private double Speed(Tile tile, double* function)
    {
        double square = 0;
        for (int axis = 0; axis < tiling.Dimension; axis++)
        {
            kernels.Along(axis, slopes.Rows(tiling.Matrices.Pointer), function, scratch.Pointer, add: false);
            square += VectorMath.Dot(scratch.Span, new(function, kernels.Size)) / tile.Width(axis) / tile.Width(axis);
        }

        return Math.Sqrt(Math.Abs(square));
    }
}
