namespace Frames.Adaptive;

/// <summary>
/// Restarted GMRES, preconditioned from the right, for a section that is not symmetric or not definite. The section and
/// its transpose have the same kernel, the coefficients of the zero function, so that does no harm.
/// </summary>
internal sealed class Gmres(FrameSystem system, Preconditioner preconditioner, SolveControl control) : IInnerSolver
{
    private const int MaxIterations = 600;

    /// <summary>The most doubles in the Krylov basis.</summary>
    private const long Memory = 1 << 27;

    private readonly List<FrameVector> basis = [];
    private readonly FrameVector change = new(system.Frame.Coarsest);
    private readonly FrameVector z = new(system.Frame.Coarsest);
    private readonly FrameVector product = new(system.Frame.Coarsest);
    private readonly Section norm = new(system.Frame, form: system.Frame.Norm);

    public (double Gain, int Iterations) Solve(FrameVector u, FrameVector r, double reduction, double floor) =>
        Solve(system.Section, u, r, reduction, floor);

    /// <summary>The same for another form's section on the same mesh.</summary>
    public (double Gain, int Iterations) Solve(Section section, FrameVector u, FrameVector r, double reduction, double floor)
    {
        double goal = Math.Max(reduction * r.Norm, floor);
        int iterations = 0, length = (int)Math.Clamp(Memory / Math.Max(1, r.Values.Length), 15, 200);
        change.Reshape(r.Set);
        change.Values.Clear();
        while (r.Norm > goal && iterations < MaxIterations && (iterations == 0 || control.Interruption is null))
        {
            iterations += Cycle(section, r, goal, length);
            change.Add(1, z);
            section.Multiply(z, product);
            r.Add(-1, product);
        }

        u.Add(1, change);
        norm.Plan(r.Set, r.Set, section.Mesh);
        norm.Multiply(change, product);
        return (change.Dot(product), iterations);
    }

    /// <summary>Sets z to the best correction in a Krylov space, and returns the space's dimension.</summary>
    private int Cycle(Section section, FrameVector r, double goal, int length)
    {
        // Givens rotations keep the Hessenberg matrix triangular as it grows.
        List<double[]> columns = [];
        List<(double Cos, double Sin)> rotations = [];
        List<double> target = [r.Norm];
        Store(0, r, 1 / target[0]);
        for (int k = 0; k < length && Math.Abs(target[k]) > goal && (k == 0 || control.Interruption is null); k++)
        {
            z.Assign(basis[k], r.Set);
            Precondition();
            section.Multiply(z, product);
            var h = new double[k + 1];
            for (int i = 0; i <= k; i++)
                product.Add(-(h[i] = product.Dot(basis[i])), basis[i]);
            double below = product.Norm;
            Store(k + 1, product, below > 0 ? 1 / below : 0);

            for (int i = 0; i < k; i++)
            {
                (double cos, double sin) = (rotations[i].Cos, rotations[i].Sin);
                (h[i], h[i + 1]) = (cos * h[i] + sin * h[i + 1], cos * h[i + 1] - sin * h[i]);
            }
            double diagonal = double.Hypot(h[k], below);
            rotations.Add((h[k] / diagonal, below / diagonal));
            h[k] = diagonal;
            columns.Add(h);
            target.Add(-rotations[k].Sin * target[k]);
            target[k] *= rotations[k].Cos;
        }

        z.Values.Clear();
        for (int k = columns.Count - 1; k >= 0; k--)
        {
            double weight = target[k] / columns[k][k];
            z.Add(weight, basis[k]);
            for (int i = 0; i < k; i++)
                target[i] -= weight * columns[k][i];
        }

        Precondition();
        return columns.Count;
    }

    private void Precondition()
    {
        preconditioner.Prepare(z);
        preconditioner.Correct(z);
    }

    private void Store(int k, FrameVector vector, double factor)
    {
        if (k == basis.Count)
            basis.Add(new FrameVector(vector.Set));
        basis[k].Reshape(vector.Set);
        System.Numerics.Tensors.TensorPrimitives.Multiply(vector.Values, factor, basis[k].Values);
    }
}
