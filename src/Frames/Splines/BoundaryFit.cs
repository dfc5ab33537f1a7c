using System.Numerics.Tensors;

namespace Frames;

/// <summary>
/// Sets the elements that do not vanish on the Dirichlet boundary, by least squares on the tiles that touch it. Each step
/// fits only what the last one left, so the change is as small, in energy, as the misfit that it removes.
/// </summary>
internal sealed unsafe class BoundaryFit(Tiling tiling, BoundaryMisfit misfit)
{
    /// <summary>The samples of noise that give the diagonal to within a small factor.</summary>
    private const int Probes = 4;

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

    /// <summary>A run ends after so many steps in a row at whose pace all its iterations would gain less than this share.</summary>
    private const int Patience = 3;
    private const double WorthwhileGain = 0.3;

    private readonly Section section = new(tiling);
    private readonly TileVector r = new(tiling), z = new(tiling), direction = new(tiling), diagonal = new(tiling);

    /// <summary>Changes the coefficients u, on a set that a mesh carries, unless the misfit is small enough. Tells which.</summary>
    public bool Improve(TileVector u, IndexSet set, Mesh mesh, double enough = 0)
    {
        IndexSet lifting = set.Lifting;
        Mesh rim = mesh.Pruned(IsOnBoundary);
        MeshMisfit onRim = misfit.On(rim);
        section.Plan(lifting, lifting, rim, only: IsOnBoundary);
        var fitted = FrameVector.Of(u, set, lifting);
        double squared = section.Integrate(fitted, onRim.Difference, r);
        if (squared <= enough * enough)
            return false;

        EstimateDiagonal(onRim);
        int iterations = (int)Math.Clamp(Effort / mesh.Count / tiling.TileSize, FewestIterations, MostIterations);
        for (int run = 1; Minimise(onRim, fitted, squared, iterations, enough * enough) && run < MostRuns; run++)
            squared = section.Integrate(fitted, onRim.Difference, r);

        int[] positions = lifting.PositionsIn(set);
        for (int i = 0; i < positions.Length; i++)
        {
            foreach (int entry in lifting.Masks[i].Entries)
                u[positions[i]][entry] = fitted[i][entry];
        }

        return true;
    }

    private static bool IsOnBoundary(Tile tile) => tile.TouchesEssentialFace;

    /// <summary>It depends on how fine the leaves under an element are. The variance of noise tells it well enough.</summary>
    private void EstimateDiagonal(MeshMisfit onRim)
    {
        diagonal.Resize(section.Rows.Blocks.Length);
        diagonal.Values.Fill(Damping);
        for (int probe = 0; probe < Probes; probe++)
        {
            section.Analyse((position, moments) => onRim.Noise(position, probe, moments), z);
            TensorPrimitives.Multiply(z.Values, z.Values, z.Values);
            diagonal.Add(1.0 / Probes, z);
        }
    }

    /// <summary>Conjugate gradients, until they gain next to nothing. Returns whether round-off ended them sooner.</summary>
    private bool Minimise(MeshMisfit onRim, TileVector u, double squared, int iterations, double enough)
    {
        double rho = 1, floor = Resolution * squared, negligible = WorthwhileGain / iterations;
        direction.SetZero(r.Tiles);
        for (int idle = 0; squared > floor; iterations--)
        {
            if (squared <= enough || iterations == 0 || idle == Patience)
                return false;
            TensorPrimitives.Divide(r.Values, diagonal.Values, z.Values);
            double next = r.Dot(z);
            TensorPrimitives.MultiplyAdd(direction.Values, next / rho, z.Values, direction.Values);
            rho = next;
            double step = rho / section.Integrate(direction, onRim.Square, z);
            if (!double.IsFinite(step))
                return false;
            u.Add(step, direction);
            r.Add(-step, z);
            squared -= step * rho;
            idle = step * rho < negligible * squared ? idle + 1 : 0;
        }

        return floor > 0;
    }
}
