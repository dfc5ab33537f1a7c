using Frames.Problems;

namespace Frames.Plots;

/// <summary>
/// A picture of a solution: its graph in 1D, its colours and contours in 2D, and the same on a slice in 3D.
/// A flow shows its speed and streamlines. Any number of threads may draw at once.
/// </summary>
public sealed class SolutionPicture
{
    private readonly Solution solution;

    /// <summary>Describes the picture, which <see cref="ToPng"/> and <see cref="Save"/> draw.</summary>
    public SolutionPicture(Solution solution)
    {
        ArgumentNullException.ThrowIfNull(solution);
        this.solution = solution;
    }

    /// <summary>Plain text above the picture. It is left out if the built-in font lacks one of its characters.</summary>
    public string? Title { get; init; }

    /// <summary>The plane to show in 3D. If null, it is chosen from the solution.</summary>
    /// <exception cref="ProblemException">The domain is not 3D, or the plane misses it.</exception>
    public Slice? Slice
    {
        get;
        init
        {
            value?.RequireCuts(solution.Domain, nameof(Slice));
            field = value;
        }
    }

    /// <summary>The pixels in a point. By default a picture is about 1700 wide: 300 dots an inch across a page.</summary>
    internal int Zoom { get; init; } = 3;

    /// <summary>The solution's samples, if the caller has them already.</summary>
    internal SampleGrid? Grid { get; init; }

    /// <summary>Draws the picture, and returns the bytes of a PNG file.</summary>
    public byte[] ToPng() => solution.Domain.Dimension switch
    {
        1 => GraphPicture.ToPng(Samples(), Title, Zoom),
        2 when solution.IsFlow => FlowPicture.ToPng(solution, Title, Zoom),
        2 => new FieldPicture(solution, Slice.Plane, Zoom) { Extremes = Extremes(Samples()) }.ToPng(Title),
        _ => new FieldPicture(solution, Slice ?? DefaultSlice.Choose(axis: 2, solution, Samples()), Zoom).ToPng(Title),
    };

    /// <summary>Draws the picture into a file. A file that is there is replaced atomically.</summary>
    /// <param name="path">A name that ends in <c>.png</c>.</param>
    /// <exception cref="ProblemException">The extension is another, or the file cannot be written.</exception>
    public void Save(string path) => OutputFile.Save(path, ".png", ToPng);

    private static double[] Extremes(SampleGrid grid)
    {
        double[] values = [.. grid.Column(grid.Dimension)];
        return [values.Min(), values.Max()];
    }

    private SampleGrid Samples() => Grid ?? solution.Sample();
}
