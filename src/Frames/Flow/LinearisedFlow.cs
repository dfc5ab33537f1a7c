namespace Frames;

/// <summary>
/// The derivative of a flow's <see cref="NonlinearForm"/> at some stream function. It only steers Newton's method, which
/// checks each step against the exact equation, so it saves work in two ways: fewer Gauss points, and no convection on the
/// leaves where the fluid all but rests. Those are most of the leaves at a corner.
/// </summary>
internal sealed unsafe class LinearisedFlow(Frame frame) : ILeafForm
{
    /// <summary>The Reynolds number ‖v‖_L⁴ √width / ν that the leaves left out may have together.</summary>
    private const double Negligible = 0.3;

    private readonly TileProducts products = new(frame, TrilinearForm.Convection, mostPoints: 16);
    private readonly TileKernels kernels = TileKernels.Create(frame.Dimension);
    private readonly int slopes = frame.Matrices.Add(frame.Reference.Gram[1]);
    private readonly double width = frame.Patches.Where(patch => !patch.IsHull).Max(patch => patch.Box.ShortestSide);
    private readonly TileBuffer modes = new(), scratch = new(frame.TileSize);
    private Mesh mesh = new(frame.Forest, []);
    private bool[] moves = [];
    private double strength;

    public bool WorksInPlace => false;

    /// <summary>Linearises at the function with these modes. The result holds on their mesh only.</summary>
    public void Linearise(Mesh on, ReadOnlySpan<double> function, double lambda)
    {
        (mesh, strength, moves) = (on, lambda, new bool[on.Count]);
        modes.Resize(function.Length);
        function.CopyTo(modes.Span);
        for (int position = 0; position < mesh.Count; position++)
        {
            moves[position] = mesh.IsLeaf(position) && lambda * Speed(position) / frame.Form.Factor
                * Math.Sqrt(width * Math.Sqrt(mesh[position].Volume * mesh.Count)) > Negligible;
        }
    }

    public void Prepare(Mesh mesh) => frame.Operator.Prepare(mesh);

    public void Apply(Tile tile, double* u, double* moments)
    {
        frame.Operator.Apply(tile, u, moments);
        int position = mesh.PositionOf(tile.Id);
        if (moves[position])
            products.AddDerivative(tile, strength, ModesAt(position), u, moments);
    }

    private double* ModesAt(int position) => modes.Pointer + (long)position * kernels.Size;

    /// <summary>The root mean square of the velocity on a tile.</summary>
    private double Speed(int position)
    {
        double square = 0;
        for (int axis = 0; axis < frame.Dimension; axis++)
        {
            kernels.Along(axis, new Band(slopes).Rows(frame.Matrices.Pointer), ModesAt(position), scratch.Pointer, add: false);
            double side = mesh[position].Width(axis);
            square += VectorMath.Dot(scratch.Span, new(ModesAt(position), kernels.Size)) / side / side;
        }

        return Math.Sqrt(Math.Abs(square));
    }
}
