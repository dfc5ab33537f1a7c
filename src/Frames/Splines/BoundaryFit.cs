using System.Numerics.Tensors;

namespace Frames;

/// <summary>
/// Sets the elements that do not vanish on the Dirichlet boundary, by least squares on their traces. Each step fits only
/// what the last one left, so the change is as small, in energy, as the misfit that it removes.
/// </summary>
internal sealed class BoundaryFit(Tiling tiling)
{
    /// <summary>The samples of noise that give the diagonal to about a half.</summary>
    private const int Probes = 6;

    /// <summary>Added to the diagonal, lest an element that barely touches the boundary get a huge coefficient.</summary>
    private const double Damping = 0.5;

    /// <summary>The share of the squared misfit that one run of the recurrence can be trusted to remove all but.</summary>
    private const double Resolution = 1e-12;

    private const int MostRuns = 3;

    /// <summary>
    /// Finer elements can mend a coarse one on the boundary only, and the solution must then refine to mend it inside.
    /// So small meshes are fitted thoroughly: the iterations times the modes of the mesh may reach this.
    /// </summary>
    private const double Effort = 4e6;

    private const int FewestIterations = 40, MostIterations = 2000;

    /// <summary>A run ends after so many idle steps in a row.</summary>
    private const int Patience = 3;

    /// <summary>A step is idle if at its pace all of a run's iterations would gain less than this share.</summary>
    private const double WorthwhileGain = 0.3;

    private readonly TraceSection traces = new(tiling);

    /// <summary>Changes the coefficients u on a set, unless the misfit is small enough already. Tells whether it did.</summary>
    public bool Improve(MeshMisfit misfit, TileVector u, IndexSet set, Mesh mesh, double enough = 0)
    {
        traces.Plan(set, mesh, misfit);
        double[] x = [.. traces.Unknowns.Select(entry => u.Values[entry])], r = new double[x.Length];
        double squared = traces.Integrate(x, Difference, r);
        if (squared <= enough * enough)
            return false;

        double[] diagonal = EstimateDiagonal(x);
        int iterations = (int)Math.Clamp(Effort / mesh.Count / tiling.TileSize, FewestIterations, MostIterations);
        for (int run = 1; Minimise(x, r, diagonal, squared, iterations, enough * enough) && run < MostRuns; run++)
            squared = traces.Integrate(x, Difference, r);
        for (int i = 0; i < x.Length; i++)
            u.Values[traces.Unknowns[i]] = x[i];
        return true;
    }

    /// <summary>The data minus the trace: the residual of the normal equations.</summary>
    private static double Difference(int node, Penalty penalty, Span<double> trace)
    {
        TensorPrimitives.Subtract(penalty.Data, trace, trace);
        return Square(node, penalty, trace);
    }

    /// <summary>The trace alone: their matrix.</summary>
    private static double Square(int node, Penalty penalty, Span<double> trace)
    {
        double square = penalty.Weight * VectorMath.Dot(trace, trace);
        foreach (ref double mode in trace)
            mode *= penalty.Weight;
        return square;
    }

    /// <summary>It depends on how fine the leaves under an element are, and is the variance of the moments of noise.</summary>
    private double[] EstimateDiagonal(double[] any)
    {
        double[] diagonal = new double[any.Length], moments = new double[any.Length];
        Array.Fill(diagonal, Damping);
        for (int probe = 0; probe < Probes; probe++)
        {
            double Noise(int node, Penalty penalty, Span<double> trace)
            {
                new RandomSigns(node, probe).Fill(trace, Math.Sqrt(penalty.Weight / Probes));
                return 0;
            }

            traces.Integrate(any, Noise, moments);
            TensorPrimitives.MultiplyAdd(moments, moments, diagonal, diagonal);
        }

        return diagonal;
    }

    /// <summary>Conjugate gradients, until they gain next to nothing. Returns whether round-off ended them sooner.</summary>
    private bool Minimise(double[] x, double[] r, double[] diagonal, double squared, int iterations, double enough)
    {
        double[] z = new double[x.Length], direction = new double[x.Length];
        double rho = 1, floor = Resolution * squared, negligible = WorthwhileGain / iterations;
        for (int idle = 0; squared > floor; iterations--)
        {
            Deadline.Check();
            if (squared <= enough || iterations == 0 || idle == Patience)
                return false;
            TensorPrimitives.Divide(r, diagonal, z);
            double next = VectorMath.Dot(r, z);
            TensorPrimitives.MultiplyAdd(direction, next / rho, z, direction);
            rho = next;
            double step = rho / traces.Integrate(direction, Square, z);
            if (!double.IsFinite(step))
                return false;
            TensorPrimitives.MultiplyAdd(direction, step, x, x);
            TensorPrimitives.MultiplyAdd(z, -step, r, r);
            squared -= step * rho;
            idle = step * rho < negligible * squared ? idle + 1 : 0;
        }

        return floor > 0;
    }
}
