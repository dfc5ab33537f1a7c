namespace Frames;

/// <summary>
/// The left side A u + λ N(u) of an equation with a quadratic term. The products need all of a function on one tile, so the
/// patches must share one grid.
/// </summary>
internal sealed unsafe class NonlinearForm(Frame frame, TrilinearForm quadratic) : ILeafForm
{
    private readonly TileProducts products = new(frame, quadratic);

    /// <summary>λ, which is below 1 only on the way to a solution.</summary>
    public double Strength { get; set; } = 1;

    /// <summary>Whether A u counts, or N(u) stands alone.</summary>
    public bool HasLinearPart { get; init; } = true;

    public bool WorksInPlace => false;

    public void Prepare(Mesh mesh) => frame.Operator.Prepare(mesh);

    public void Apply(Tile tile, double* u, double* moments)
    {
        if (HasLinearPart)
            frame.Operator.Apply(tile, u, moments);
        else
            new Span<double>(moments, frame.TileSize).Clear();
        products.AddSquare(tile, Strength, u, moments);
    }
}
