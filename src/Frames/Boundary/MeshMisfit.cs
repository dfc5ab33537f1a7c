using System.Runtime.CompilerServices;

namespace Frames;

/// <summary>weight · (the mean square of data − ∂ᵏu) on a side of a leaf, with the derivative along the axis across it.</summary>
/// <param name="Side">The side.</param>
/// <param name="Derivative">k.</param>
/// <param name="Data">In the modes of the side's own axes.</param>
/// <param name="Weight">The weight.</param>
/// <param name="Remainder">The error that no choice of u removes.</param>
internal sealed record Penalty(Side Side, int Derivative, double[] Data, double Weight, DataError Remainder)
{
    /// <summary>The floating conductor that the side belongs to, while any constant fits there.</summary>
    public int? Conductor { get; init; }

    /// <summary>Across a thin leaf with data on both sides, the weight of the difference between their misfits.</summary>
    public double Across { get; init; }
}

/// <summary>A <see cref="BoundaryMisfit"/> on the leaves of one mesh. Immutable.</summary>
/// <param name="mesh">The mesh.</param>
/// <param name="faces">The traces.</param>
/// <param name="penalties">By position; null for a tile that is no leaf on the Dirichlet boundary.</param>
internal sealed unsafe class MeshMisfit(Mesh mesh, FaceIntegrals faces, Penalty[]?[] penalties)
{
    public Penalty PenaltyOn(int position, Side side, int derivative) =>
        Array.Find(penalties[position]!, penalty => penalty.Side == side && penalty.Derivative == derivative)!;

    /// <summary>The misfit with each floating conductor at a given potential.</summary>
    public MeshMisfit At(Func<int, double> potential)
    {
        Penalty Fix(Penalty penalty) => penalty.Conductor is int conductor
            ? penalty with { Data = [potential(conductor), .. penalty.Data[1..]], Conductor = null }
            : penalty;
        return new MeshMisfit(mesh, faces, Array.ConvertAll(penalties, own => own is null ? null : Array.ConvertAll(own, Fix)));
    }

    /// <summary>The squared error of a function on a leaf: its misfit, and what of the data the modes cannot represent.</summary>
    public DataError Error(int position, double* u) =>
        penalties[position] is Penalty[] own ? Error(mesh[position], own, u) : default;

    /// <summary>The whole misfit of the function with these modes on all tiles.</summary>
    public double Squared(ReadOnlySpan<double> modes)
    {
        double sum = 0;
        fixed (double* u = modes)
        {
            for (int position = 0; position < mesh.Count; position++)
                sum += Error(position, u + (long)position * (modes.Length / mesh.Count)).Oscillation;
        }

        return sum;
    }

    [SkipLocalsInit]
    private DataError Error(Tile leaf, Penalty[] own, double* u)
    {
        double* trace = stackalloc double[TileEntry.Most];
        Span<double> steps = stackalloc double[3 * 64];
        Span<double> across = [0, 0, 0];
        steps.Clear();
        DataError error = default;
        foreach (Penalty penalty in own)
        {
            int normal = penalty.Side.Axis;
            faces.TraceOf(penalty.Side, penalty.Derivative, u, trace);
            double chainRule = Math.Pow(leaf.Width(normal), -penalty.Derivative), square = 0;
            for (int mode = penalty.Conductor is null ? 0 : 1; mode < 1 << 3 * (mesh.Forest.Dimension - 1); mode++)
            {
                double difference = penalty.Data[mode] - chainRule * trace[TileEntry.With(mode, normal)];
                square += difference * difference;
                steps[64 * normal + mode] += penalty.Side.Sign * difference;
            }

            error += penalty.Remainder + new DataError(penalty.Weight * square, 0);
            across[normal] = penalty.Across;
        }

        for (int axis = 0; axis < 3; axis++)
        {
            if (across[axis] > 0)
                error += new DataError(across[axis] * VectorMath.Dot(steps.Slice(64 * axis, 64), steps.Slice(64 * axis, 64)), 0);
        }

        return error;
    }
}
