namespace Frames;

/// <summary>
/// What a residual cannot tell of an iterate, leaf by leaf: the error from data that the tile's polynomials miss, and
/// from the misfit on the Dirichlet boundary. It also measures the iterate's norm, which is no longer its energy.
/// </summary>
internal sealed unsafe class DataError(FrameSystem system, Pde pde)
{
    private readonly Frame frame = system.Frame;
    private readonly TileStiffness gradient = new(system.Frame, TileKernels.Create(system.Frame.Dimension));

    /// <summary>The longest distance over which an error without vanishing moments can act.</summary>
    private readonly double reach = pde.Domain.Patches.Max(patch => patch.ShortestSide);

    /// <summary>The squared error on each tile of the last mesh, by position.</summary>
    public double[] Squares { get; private set; } = [];

    /// <summary>The part of it that no mesh removes, but only finer piecewise polynomials.</summary>
    public double Doubt { get; private set; }

    public double SquaredNorm { get; private set; }

    /// <summary>Measures the function that these are the modes of.</summary>
    public void Measure(Mesh mesh, ReadOnlySpan<double> modes)
    {
        frame.Norm.Prepare(mesh);
        system.Misfit?.Prepare(mesh);
        (Squares, Doubt, SquaredNorm) = (new double[mesh.Count], 0, 0);
        var moments = new TileBuffer(frame.TileSize);
        for (int position = 0; position < mesh.Count; position++)
        {
            if (!mesh.IsLeaf(position))
                continue;
            Tile leaf = mesh[position];
            ReadOnlySpan<double> local = modes.Slice(position * frame.TileSize, frame.TileSize);
            fixed (double* u = local)
            {
                frame.Norm.Apply(leaf, u, moments.Pointer);
                double energy = VectorMath.Dot(local, moments.Span);
                SquaredNorm += energy;
                gradient.Apply(leaf, u, moments.Pointer);
                double squaredGradient = VectorMath.Dot(local, moments.Span);
                double squaredValue = leaf.Volume * VectorMath.Dot(local, local);
                AddCoefficients(position, leaf, energy, squaredGradient, squaredValue);
                if (system.Misfit is BoundaryMisfit misfit && leaf.Root.Faces.Count > 0)
                {
                    (double rest, double doubt) = misfit.Beyond(leaf);
                    Squares[position] += misfit.Measure(BoundaryMisfit.Of.Difference, leaf, u, moments.Pointer) + rest;
                    Doubt += doubt;
                }
            }
        }

        Doubt = Math.Sqrt(Doubt);
    }

    private void AddCoefficients(int position, Tile leaf, double energy, double squaredGradient, double squaredValue)
    {
        LocalDatum diffusion = frame.Data.On(pde.Diffusion, leaf, keepSign: true);
        double width = Enumerable.Range(0, frame.Dimension).Max(leaf.Width);

        // What a projection misses has vanishing moments, and acts only over a fraction of the tile.
        void Add(LocalDatum data, double square, int order)
        {
            double distance = data.ByCell ? Math.Sqrt(width * reach / 50) : width / 16;
            double weight = square * Math.Pow(distance, order) / diffusion.Least;
            (Squares[position], Doubt) = (Squares[position] + weight * data.Deviation, Doubt + weight * data.Doubt);
        }

        Squares[position] = system.Load.Unseen(leaf) / diffusion.Least;

        // The diffusion's relative error is the share of the tile's energy that is in doubt, whatever the contrast.
        Add(diffusion, diffusion.HiddenContrast * energy * diffusion.Least / (diffusion.MeanSquare + diffusion.Deviation), 0);
        foreach (Datum b in pde.Convection)
            Add(frame.Data.On(b, leaf), squaredGradient, 2);
        if (pde.Reaction is Datum c)
            Add(frame.Data.On(c, leaf, keepSign: true), squaredValue, 2);
        foreach (Face face in leaf.Root.Faces.Count == 0 ? [] : leaf.Faces.Where(face => !face.IsEssential))
        {
            Add(frame.Data.On(face.Data[0], leaf), FaceIntegrals.Area(leaf, face.Side), 1);
            if (face.Robin is Datum k)
                Add(frame.Data.On(k, leaf), squaredValue / leaf.Width(face.Side.Axis), 1);
        }
    }
}
