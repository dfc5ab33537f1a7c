namespace Frames.Tests;

/// <summary>The domains that the tests share.</summary>
internal static class Shapes
{
    /// <summary>a(u, u) for −Δu = 1 on the L-shape, from adaptive finite elements and graded splines.</summary>
    public const double LShapeEnergy = 0.2140758026865;

    public static Domain LShape => Named("L");

    public static Domain Named(string name) => name switch
    {
        "interval" => Boxes([0, 1]),
        "two intervals" => Patches([0, 0.7], [0.3, 1]),
        "thirds" => Patches([0, 2 / 3.0], [1 / 3.0, 1]),
        "square" => Boxes([0, 1, 0, 1]),
        "L" => Boxes([-1, 0, -1, 1], [-1, 1, -1, 0]),
        "uneven L" => Boxes([0, 0.37, 0, 1.5], [0, 1.3, 0, 0.81]),
        "T" => Boxes([0, 3, 2, 3], [1, 2, 0, 2]),
        "H" => Boxes([0, 1, 0, 3], [2, 3, 0, 3], [1, 2, 1, 2]),
        "comb" => Boxes([0, 5, 0, 1], [0, 1, 1, 3], [2, 3, 1, 3], [4, 5, 1, 3]),
        "hole" => Boxes([0, 3, 0, 1], [0, 3, 2, 3], [0, 1, 1, 2], [2, 3, 1, 2]),
        "strip" => Boxes([0, 60, 0, 1]),
        "step" => Boxes([0, 1, 0, 1], [1, 2, 0, 0.999]),
        "neck" => Boxes([0, 1, 0, 1], [2, 3, 0, 1], [1, 2, 0.45, 0.5]),
        "notch" => Boxes([0, 1, 0.01, 1], [0, 0.495, 0, 1], [0.505, 1, 0, 1]),
        "slit" => Patches([-1, 1, 0, 1], [-1, 1, -1, 0], [-1, 0, -1, 1]),
        "cube" => Boxes([0, 1, 0, 1, 0, 1]),
        "two bricks" => Boxes([0, 1, 0, 1, 0, 1], [0.6, 1.7, 0, 0.9, 0, 1]),
        _ => throw new ArgumentException(name),
    };

    public static Domain Boxes(params double[][] boxes) => Domain.FromBoxes(boxes.Select(ToBox));

    public static Domain Patches(params double[][] patches) => Domain.FromPatches(patches.Select(ToBox));

    public static Box ToBox(double[] ends) => new([.. ends.Chunk(2).Select(side => new Interval(side[0], side[1]))]);

    /// <summary>The least-squares rate s in error ≈ C · N^−s.</summary>
    public static double Rate(IEnumerable<(long Count, double Error)> steps) =>
        -MathNet.Numerics.Fit.Line(
            [.. steps.Select(step => Math.Log(step.Count))],
            [.. steps.Select(step => Math.Log(step.Error))]).B;
}
