using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Frames.Recovery;

/// <summary>Conjugate gradients on a <see cref="PixelGrid"/>, preconditioned by its multigrid cycle.</summary>
internal sealed class PixelSolver(PixelGrid grid)
{
    private const int MaxIterations = 60;

    private readonly Vector4[] solution = grid.NewVector(), direction = grid.NewVector();

    /// <summary>Solves for the grid's residual, which it uses up, until the error has fallen by the given factor.</summary>
    /// <returns>A vector that the next call overwrites.</returns>
    public Vector4[] Solve(double reduction, Budget budget)
    {
        // The cycle's output is free once the direction has taken it in.
        (Vector4[] r, Vector4[] z, Vector4[] product) = (grid.Residual, grid.Correction, grid.Correction);
        grid.Coarsen();
        Array.Clear(solution);
        double first = 0, rho = double.PositiveInfinity;
        for (int k = 0; k < MaxIterations && (k == 0 || budget.Interruption is null); k++)
        {
            grid.Cycle();
            double next = grid.Sum(y => Dot(r, z, y));
            first = k == 0 ? next : first;
            if (!(next > Math.Max(reduction * reduction * first, 1e-24)))
                break;
            float keep = (float)(next / rho);
            grid.ForRows(y => Combine(direction, keep, z, direction, y));
            double curvature = grid.Sum(y =>
            {
                for (int i = grid.Start(y), end = grid.Start(y + 1); i < end; i++)
                    product[i] = grid.Product(direction, i);
                return Dot(direction, product, y);
            });
            if (!(curvature > 0))
                break;
            (float step, rho) = ((float)(next / curvature), next);
            grid.ForRows(y =>
            {
                Combine(direction, step, solution, solution, y);
                Combine(product, -step, r, r, y);
            });
        }

        return solution;
    }

    private Span<float> Row(Vector4[] x, int y) => MemoryMarshal.Cast<Vector4, float>(x.AsSpan(grid.Start(y), grid.Width));

    private double Dot(Vector4[] a, Vector4[] b, int y) => TensorPrimitives.Dot<float>(Row(a, y), Row(b, y));

    /// <summary>result = factor · x + addend.</summary>
    private void Combine(Vector4[] x, float factor, Vector4[] addend, Vector4[] result, int y) =>
        TensorPrimitives.MultiplyAddEstimate<float>(Row(x, y), factor, Row(addend, y), Row(result, y));
}
