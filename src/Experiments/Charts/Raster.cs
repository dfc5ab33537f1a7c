using Frames.Plots;

namespace Frames.Experiments;

/// <summary>A function of the plane at the centres of equal cells; NaN outside its domain.</summary>
internal sealed class Raster
{
    private const int Cells = 128;

    public Raster(Domain domain, Func<double, double, double> function)
    {
        Domain = domain;
        Bounds = Outline.Bounds(domain);
        for (int i = 0; i < Cells; i++)
        {
            for (int j = 0; j < Cells; j++)
            {
                (double x, double y) = (Centre(0, i), Centre(1, j));
                Values[i, j] = domain.Contains(x, y) ? function(x, y) : double.NaN;
            }
        }
    }

    public Domain Domain { get; }

    public Box Bounds { get; }

    public double[,] Values { get; } = new double[Cells, Cells];

    /// <summary>The samples inside the domain.</summary>
    public IEnumerable<(double X, double Y, double Value)> Samples =>
        from j in Enumerable.Range(0, Cells)
        from i in Enumerable.Range(0, Cells)
        where !double.IsNaN(Values[i, j])
        select (Centre(0, i), Centre(1, j), Values[i, j]);

    public double Largest => Samples.Max(sample => Math.Abs(sample.Value));

    private double Centre(int axis, int cell) => Bounds[axis].Lower + (cell + 0.5) * Bounds[axis].Length / Cells;
}
