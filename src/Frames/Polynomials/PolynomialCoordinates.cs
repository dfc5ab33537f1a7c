namespace Frames;

/// <summary>The free elements without spikes of a polynomial space, as plain vectors.</summary>
internal sealed class PolynomialCoordinates : ICoordinates
{
    private readonly PolynomialSpace space;
    private readonly ElementTransform transform;
    private readonly int[] places;

    /// <summary>One over the root of each element's energy.</summary>
    private readonly double[] scales;

    /// <summary>The part of a function that carries its Dirichlet data.</summary>
    private readonly TileVector lifting;
    private readonly TileVector function, moments;

    /// <param name="space">The space.</param>
    /// <param name="u">A function on its leaves, whose coefficients the elements get.</param>
    public PolynomialCoordinates(PolynomialSpace space, TileVector u)
    {
        this.space = space;
        ElementSet set = space.Set;
        transform = new ElementTransform(set.Family);
        lifting = new TileVector(set.Family.Tiling);
        function = new TileVector(set.Family.Tiling);
        moments = new TileVector(set.Family.Tiling);
        var plain = new PlainElements(set);
        places = [.. plain.Places(withFixed: false)];
        scales = Array.ConvertAll(places, place => 1 / Math.Sqrt(plain.Energies[place]));
        Elements = plain.With(new Interpolation(set, transform).Of(u, function), withFixed: false);
        lifting.SetZero(space.Tiles);
        if (space.Misfit is MeshMisfit misfit)
            space.FitBoundary(misfit, lifting, enough: 0);
    }

    public int Size => places.Length;

    public Mesh Mesh => space.Mesh;

    public IEnumerable<Element> Elements { get; }

    public void Multiply(MeshForm form, ReadOnlySpan<double> x, Span<double> y)
    {
        space.Section.Multiply(form, Synthesise(x), moments);
        Analyse(y);
    }

    public void Load(MeshProblem problem, Span<double> f)
    {
        problem.Residual(space.Section, lifting, moments);
        Analyse(f);
    }

    public Iterate FunctionOf(ReadOnlySpan<double> x)
    {
        TileVector u = Synthesise(x).Copy();
        u.Add(1, lifting);
        return new Iterate(space, u);
    }

    private TileVector Synthesise(ReadOnlySpan<double> x)
    {
        transform.Coefficients.Clear();
        for (int i = 0; i < places.Length; i++)
            transform.Coefficients[places[i]] = scales[i] * x[i];
        transform.Synthesise(space.Set, function);
        return function;
    }

    private void Analyse(Span<double> y)
    {
        transform.Analyse(space.Set, moments);
        for (int i = 0; i < places.Length; i++)
            y[i] = scales[i] * transform.Coefficients[places[i]];
    }
}
