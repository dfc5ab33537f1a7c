namespace Frames;

/// <summary>The means on one tile of the norm's squares: all that the frame knows of an equation.</summary>
internal sealed class Material
{
    /// <summary>The diagonal of the diffusion, and its least values on the tile; 0 along an axis that the domain lacks.</summary>
    public readonly PerAxis<double> Diffusion, LeastDiffusion;

    /// <summary>The Robin coefficient on each side, the lower one of each axis first; null if all are zero.</summary>
    private readonly double[]? robin;

    /// <summary>The sides on which a flux other than zero is given, a bit each.</summary>
    private readonly int loadedSides;

    public Material(TiledProblem problem, Tile tile)
    {
        foreach (Face face in tile.Faces)
            loadedSides |= face.IsEssential || problem.Boundary[face].Flux.Constant == 0 ? 0 : 1 << face.Side.Number;
        foreach (Term term in problem.Form.Norm.TermsOn(tile))
        {
            if (term.Face is Face face)
            {
                robin ??= new double[6];
                robin[face.Side.Number] = Math.Max(0, problem.Coefficients.OnFace(term.Coefficient, tile, face).Mean);
            }
            else if (term.IsSquare && term.Trial.OnlyAxis is int axis)
            {
                LocalCoefficient local = problem.Coefficients.On(term.Coefficient, tile);
                RoughAxes |= local.RoughAxes;
                LeastDiffusion[axis] = local.Least;
                Diffusion[axis] = Math.Max(local.Mean, local.Least);
                Stiffness += Diffusion[axis];
            }
            else if (term.IsSquare)
            {
                LocalCoefficient local = problem.Coefficients.On(term.Coefficient, tile);
                RoughAxes |= local.RoughAxes;
                Reaction = Math.Max(0, local.Mean);
            }
        }
    }

    public double Reaction { get; }

    /// <summary>The <see cref="LocalCoefficient.RoughAxes"/> of them all.</summary>
    public int RoughAxes { get; }

    /// <summary>The diffusion's trace.</summary>
    public double Stiffness { get; }

    /// <summary>Whether a constant has energy here.</summary>
    public bool FeelsConstants => Reaction > 0 || robin.AsSpan().ContainsAnyExcept(0);

    public double Robin(Side side) => robin?[side.Number] ?? 0;

    /// <summary>Whether the condition on a side that leaves u free lets any flux through.</summary>
    public bool HasFlux(Side side) => (loadedSides >> side.Number & 1) != 0 || Robin(side) > 0;
}
