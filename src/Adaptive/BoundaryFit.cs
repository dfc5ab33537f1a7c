using System.Numerics.Tensors;

namespace Frames.Adaptive;

/// <summary>
/// Sets the elements that do not vanish on the Dirichlet boundary, by least squares. Each step fits only what the last
/// one left, so the change is as small, in energy, as the misfit that it removes.
/// </summary>
internal sealed class BoundaryFit(Frame frame, BoundaryMisfit misfit)
{
    private const int MaxIterations = 60, Probes = 6;

    /// <summary>Added to the diagonal, lest an element that barely touches the boundary get a huge coefficient.</summary>
    private const double Damping = 0.5;

    private readonly Section section = new(frame);

    public void Improve(FrameVector u, Mesh mesh)
    {
        IndexSet lifting = u.Set.Lifting;
        FrameVector r = new(lifting), z = new(lifting), direction = new(lifting), product = new(lifting), diagonal = new(lifting);
        misfit.Prepare(mesh);
        section.Plan(lifting, u.Set, mesh);
        double squared = section.Integrate(u, misfit.On(mesh, BoundaryMisfit.Of.Difference), r), floor = 1e-14 * squared;

        // The diagonal depends on how fine the leaves under an element are. The variance of noise tells it well enough.
        section.Plan(lifting, lifting, mesh);
        diagonal.Values.Fill(Damping);
        for (int probe = 0; probe < Probes; probe++)
        {
            section.Integrate(direction, misfit.On(mesh, BoundaryMisfit.Of.Noise, probe), product);
            TensorPrimitives.Multiply(product.Values, product.Values, product.Values);
            diagonal.Add(1.0 / Probes, product);
        }

        // Conjugate gradients, until several steps in a row gain next to nothing.
        double rho = 1;
        for (int iteration = 0, idle = 0; iteration < MaxIterations && idle < 3 && squared > floor; iteration++)
        {
            TensorPrimitives.Divide(r.Values, diagonal.Values, z.Values);
            double next = r.Dot(z);
            TensorPrimitives.MultiplyAdd(direction.Values, next / rho, z.Values, direction.Values);
            double step = (rho = next) / section.Integrate(direction, misfit.On(mesh, BoundaryMisfit.Of.Function), product);
            if (!double.IsFinite(step))
                return;
            u.Add(step, direction);
            r.Add(-step, product);
            squared -= step * rho;
            idle = step * rho < 0.01 * squared ? idle + 1 : 0;
        }
    }
}
