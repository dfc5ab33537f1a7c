using System.Numerics.Tensors;

namespace Frames.Adaptive;

/// <summary>
/// Sets the elements that do not vanish on the Dirichlet boundary, by least squares. Each step fits only what the last
/// one left, so the change is as small, in energy, as the misfit that it removes.
/// </summary>
internal sealed class BoundaryFit(Frame frame, BoundaryMisfit misfit)
{
    private const int Probes = 6;

    /// <summary>Added to the diagonal, lest an element that barely touches the boundary get a huge coefficient.</summary>
    private const double Damping = 0.5;

    /// <summary>The share of the squared misfit that one run of the recurrence can be trusted to remove all but.</summary>
    private const double Resolution = 1e-12;

    private readonly Section section = new(frame);

    public void Improve(FrameVector u, Mesh mesh)
    {
        IndexSet lifting = u.Set.Lifting;
        misfit.Prepare(mesh);
        FrameVector diagonal = Diagonal(lifting, mesh), r = new(lifting);

        // Finer elements can mend a coarse one on the boundary only, and the solution must then refine to mend it inside.
        // So small meshes are fitted thoroughly.
        int iterations = (int)Math.Clamp(4e6 / mesh.Count / frame.TileSize, 40, 2000);
        for (int run = 0; run < 3; run++)
        {
            section.Plan(lifting, u.Set, mesh);
            double squared = section.Integrate(u, misfit.On(mesh, BoundaryMisfit.Of.Difference), r);
            section.Plan(lifting, lifting, mesh);
            if (!Minimise(u, r, diagonal, squared, iterations))
                return;
        }
    }

    /// <summary>It depends on how fine the leaves under an element are. The variance of noise tells it well enough.</summary>
    private FrameVector Diagonal(IndexSet lifting, Mesh mesh)
    {
        FrameVector zero = new(lifting), moments = new(lifting), diagonal = new(lifting);
        section.Plan(lifting, lifting, mesh);
        diagonal.Values.Fill(Damping);
        for (int probe = 0; probe < Probes; probe++)
        {
            section.Integrate(zero, misfit.On(mesh, BoundaryMisfit.Of.Noise, probe), moments);
            TensorPrimitives.Multiply(moments.Values, moments.Values, moments.Values);
            diagonal.Add(1.0 / Probes, moments);
        }

        return diagonal;
    }

    /// <summary>
    /// Conjugate gradients, until several steps in a row gain next to nothing. Returns whether to start afresh.
    /// </summary>
    private bool Minimise(FrameVector u, FrameVector r, FrameVector diagonal, double squared, int iterations)
    {
        FrameVector z = new(r.Set), direction = new(r.Set);
        double rho = 1, floor = Resolution * squared, negligible = 0.3 / iterations;
        for (int idle = 0; squared > floor; iterations--)
        {
            TensorPrimitives.Divide(r.Values, diagonal.Values, z.Values);
            double next = r.Dot(z);
            TensorPrimitives.MultiplyAdd(direction.Values, next / rho, z.Values, direction.Values);
            double step = (rho = next) / section.Integrate(direction, misfit.On(section.Mesh, BoundaryMisfit.Of.Function), z);
            if (!double.IsFinite(step) || iterations == 0 || idle == 3)
                return false;
            u.Add(step, direction);
            r.Add(-step, z);
            squared -= step * rho;
            idle = step * rho < negligible * squared ? idle + 1 : 0;
        }

        return floor > 0;
    }
}
