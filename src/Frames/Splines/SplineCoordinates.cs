namespace Frames;

/// <summary>The free elements of a spline solution, as plain vectors.</summary>
internal sealed class SplineCoordinates : ICoordinates
{
    private readonly SplineFrame frame;
    private readonly Section section;
    private readonly FrameVector lifting, input, output;
    private readonly int[] entries;

    /// <param name="frame">A frame that the solution fits.</param>
    /// <param name="solution">Its coefficients.</param>
    public SplineCoordinates(SplineFrame frame, FrameVector solution)
    {
        this.frame = frame;
        Tiling tiling = frame.Tiling;
        var builder = new MeshBuilder(tiling.Forest);
        FrameVector start = Transfer.To(solution, frame.Elements, builder);
        Mesh = builder.Build();
        if (frame.Elements.Problem.Misfit is BoundaryMisfit misfit)
            frame.BoundaryFit.Improve(misfit.On(Mesh), start, start.Set, Mesh);
        IndexSet free = start.Set.Free;
        lifting = start.On(start.Set.Lifting).On(start.Set);
        input = new FrameVector(free);
        output = new FrameVector(free);
        entries = [.. free.Masks.SelectMany((mask, block) => Enumerable.Range(0, tiling.TileSize)
            .Where(entry => mask.Has(entry)).Select(entry => block * tiling.TileSize + entry))];
        Elements = start.On(free).Elements;
        section = new Section(tiling).Plan(free, start.Set, Mesh);
    }

    public int Size => entries.Length;

    public Mesh Mesh { get; }

    public IEnumerable<Element> Elements { get; }

    public void Multiply(MeshForm form, ReadOnlySpan<double> x, Span<double> y)
    {
        section.Multiply(form, Scatter(x), output);
        Gather(y);
    }

    public void Load(MeshProblem problem, Span<double> f)
    {
        problem.Residual(section, lifting, output);
        Gather(f);
    }

    public Iterate FunctionOf(ReadOnlySpan<double> x)
    {
        FrameVector u = Scatter(x).On(lifting.Set);
        u.Add(1, lifting);
        return frame.IterateOf(u);
    }

    private FrameVector Scatter(ReadOnlySpan<double> x)
    {
        for (int i = 0; i < entries.Length; i++)
            input.Values[entries[i]] = x[i];
        return input;
    }

    private void Gather(Span<double> y)
    {
        for (int i = 0; i < entries.Length; i++)
            y[i] = output.Values[entries[i]];
    }
}
