namespace Frames.Adaptive;

/// <summary>An earlier solution, carried into a new problem's frame.</summary>
/// <param name="Vector">Its coefficients there.</param>
/// <param name="Tiles">The mesh that carries them.</param>
/// <param name="Error">The error to expect on that mesh.</param>
internal sealed record WarmStart(FrameVector Vector, MeshBuilder Tiles, double Error)
{
    /// <summary>
    /// The estimate is trusted only after it has fallen for two steps, so the start gives up its smallest coefficients.
    /// That also keeps the mesh of a time loop from only ever growing. Null if the start is worse than zero.
    /// </summary>
    public static WarmStart? From(FrameVector old, double oldError, FrameSystem system, SolveControl control)
    {
        double error = 3 * Math.Max(oldError, Math.Max(control.Target(old.Norm / 10), 1e-11 * old.Norm));
        IndexSet kept = Binning.Largest(old, old.Set, _ => error * error, most: control.MaxCoefficients / 8);
        var tiles = new MeshBuilder(system.Frame.Forest);
        FrameVector u = Transfer.To(old.On(kept), system.Frame, tiles), unused = new(u.Set);
        Mesh mesh = tiles.Build();
        system.Section.Plan(u.Set.Free, u.Set, mesh);
        system.Misfit?.Prepare(mesh);

        // Both the negative energy and the misfit on the boundary are a squared error, up to a constant.
        double Badness(FrameVector v) => system.Misfit is BoundaryMisfit misfit
            ? system.Section.Integrate(v, misfit.On(mesh, BoundaryMisfit.Of.Difference), unused)
            : -system.Section.Residual(system.Load, v, unused);
        bool hasMeasure = system.Misfit is not null || !system.Frame.MayResonate;
        return hasMeasure && Badness(u) >= Badness(new FrameVector(u.Set)) ? null : new WarmStart(u, tiles, error);
    }
}
