using System.Numerics.Tensors;

namespace Frames;

/// <summary>
/// The functional f(v) = ∫ g v + Σ cᵢ v(xᵢ) + ∮ (flux) v on the tiles of a tiling. It integrates on a tile when first needed,
/// and keeps the result until the data change. For one thread at a time; what <see cref="On"/> returns is for any number.
/// </summary>
internal sealed unsafe class Load(
    Tiling tiling, WeakForm form, TileCoefficients coefficients, BoundaryData boundary,
    VolumeLoad volume, IReadOnlyList<PointLoad> points)
{
    private readonly VolumeIntegrals volumeIntegrals = new(tiling, volume);
    private readonly PointIntegrals pointIntegrals = new(tiling, points, form.Order);
    private readonly FaceIntegrals faceIntegrals = new(tiling);
    private readonly NarrowGaps gaps = new(tiling, form.Order);
    private TileMap<TileLoad> known = new();
    private double[] offsets = [];
    private int version = -1;
    private MeshLoad? lastBound;

    public VolumeLoad Volume => volume;

    public IReadOnlyList<PointLoad> Points => points;

    public NullSpace NullSpace { get; } = new(tiling, form, boundary, coefficients);

    /// <summary>The load on the leaves of a mesh, with the data as they are now.</summary>
    /// <exception cref="ProblemException">The load does not vanish on the null space.</exception>
    public MeshLoad On(Mesh mesh)
    {
        Update();
        if (lastBound?.Mesh == mesh)
            return lastBound;
        for (int position = 0; position < mesh.Count; position++)
        {
            if (!mesh.IsLeaf(position))
                continue;
            ref TileLoad load = ref known[mesh[position]];
            if (!load.IsKnown)
                load = Integrate(mesh[position]);
        }

        return lastBound = new MeshLoad(tiling, mesh, known, offsets) { HasSource = volume.Terms.Length > 0 };
    }

    private void Update()
    {
        int now = volume.Version + boundary.Version + form.Version;
        if (version == now)
            return;
        offsets = CompatibilityCondition.Offsets(tiling.Forest, NullSpace, volume, TotalOn, FluxUncertainty);
        version = now;
        known = new();
        lastBound = null;
    }

    private TileLoad Integrate(Tile tile)
    {
        Deadline.Check();
        var load = new TileLoad { IsKnown = true };
        double oscillation = volumeIntegrals.AddTo(ref load, tile);
        oscillation += gaps.Hidden(load, tile);
        oscillation += pointIntegrals.AddTo(ref load, tile);
        var error = new DataError(oscillation, 0);
        foreach (Face face in tile.Faces)
        {
            if (!boundary[face].Flux.IsZero)
                error += AddFlux(ref load, tile, face);
        }

        // The energy norm is at least the root of the ellipticity times that of Hᵗ.
        if (error != default)
            load.Error = 1 / coefficients.On(form.Ellipticity.Least, tile).Least * error;
        return load;
    }

    /// <summary>Adds the moments of the flux through a face, and returns their squared error in H⁻¹.</summary>
    private DataError AddFlux(ref TileLoad load, Tile tile, Face face)
    {
        LocalCoefficient flux = coefficients.OnFace(boundary[face].Flux, tile, face);
        double[] modes = faceIntegrals.Project(flux, face.Side).Modes;
        double area = tile.Area(face.Side);
        TensorPrimitives.Multiply(modes, area, modes);
        fixed (double* total = modes, moments = load.OnSides(tiling, face.Side.Axis))
            faceIntegrals.Test(face.Side, 0, total, moments);

        // A Robin wall takes up the error beside the material, so their conductances k and a/length add.
        double length = CoefficientError.ActingLength(flux, tile, tiling, face);
        double robin = Math.Max(0, coefficients.OnFace(boundary[face].Robin, tile, face).Least);
        return area / (1 / length + robin / coefficients.On(form.Ellipticity.Least, tile).Least) * flux.Error;
    }

    /// <summary>f(1) on a tile: its first mode is the constant.</summary>
    private double TotalOn(Tile tile)
    {
        double* moments = stackalloc double[TileEntry.Most];
        Integrate(tile).Write(tiling, moments);
        return moments[0];
    }

    /// <summary>
    /// How far the flux through a tile's faces may be off, with a share of its size allowed for the user's rounding.
    /// </summary>
    private double FluxUncertainty(Tile tile, double share) => tile.Faces.Sum(face =>
    {
        Coefficient flux = boundary[face].Flux;
        double size = flux.Size * form.Measure.At(tile.Side(0).Upper);
        return tile.Area(face.Side) * (share * size + Math.Sqrt(coefficients.OnFace(flux, tile, face).Error.Quadrature));
    });
}
