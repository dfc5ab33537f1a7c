using System.Runtime.InteropServices;

namespace Frames.Problems;

/// <summary>
/// A solution's quantities at the corners of box-shaped cells, which fill the domain and are small only where the
/// solution needs it. Cells share a corner unless a quantity jumps there, as across a slit.
/// </summary>
internal sealed class SampleGrid
{
    /// <summary>Values that differ by less, relative to their size in the piece, are the same.</summary>
    private const double Jump = 1e-6;

    private readonly List<double>[] columns;
    private readonly List<int> corners = [], cellLevels = [], pointLevels = [];

    /// <param name="function">The solution.</param>
    /// <param name="quantities">What to sample. The first decides how finely.</param>
    /// <param name="coefficients">The solution's size, which bounds the number of cells.</param>
    public SampleGrid(Expansion function, IReadOnlyList<Quantity> quantities, long coefficients)
    {
        Dimension = function.Tiling.Dimension;
        Quantities = quantities;
        IEnumerable<string> fields = Quantities.SelectMany(quantity => quantity.Components).Select(part => part.Heading);
        Headings = [.. "xyz"[..Dimension].Select(axis => $"{axis}"), .. fields];
        columns = [.. Headings.Select(_ => new List<double>())];
        var shared = new Dictionary<(double X, double Y, double Z, int Copy), int>();
        foreach ((Piece piece, PerAxis<int> cells) in Subdivision.Of(function, quantities[0], coefficients))
            AddCells(cells, piece.Level, AddPoints(piece, cells, shared));
    }

    public int Dimension { get; }

    public IReadOnlyList<Quantity> Quantities { get; }

    /// <summary>The names of the columns: the coordinates, and then the components of the quantities.</summary>
    public string[] Headings { get; }

    public int PointCount => pointLevels.Count;

    /// <summary>For each cell the numbers of its points, counter-clockwise, the lower face first.</summary>
    public ReadOnlySpan<int> Corners => CollectionsMarshal.AsSpan(corners);

    public ReadOnlySpan<int> CellLevels => CollectionsMarshal.AsSpan(cellLevels);

    /// <summary>The finest level among the cells at each point.</summary>
    public ReadOnlySpan<int> PointLevels => CollectionsMarshal.AsSpan(pointLevels);

    /// <summary>One number a point.</summary>
    public ReadOnlySpan<double> Column(int index) => CollectionsMarshal.AsSpan(columns[index]);

    /// <summary>Returns the numbers of a piece's points, x fastest.</summary>
    private int[] AddPoints(Piece piece, PerAxis<int> cells, Dictionary<(double, double, double, int), int> shared)
    {
        double[][] fractions = new double[Dimension][], lines = new double[Dimension][];
        for (int axis = 0; axis < Dimension; axis++)
        {
            fractions[axis] = Subdivision.Fractions(cells[axis]);
            lines[axis] = Array.ConvertAll(fractions[axis], fraction => piece.Coordinate(axis, fraction));
        }

        List<(double[] Values, double Slack)> samples = [];
        foreach (Quantity quantity in Quantities)
        {
            double[][] components = Array.ConvertAll(quantity.Components, component => component.On(piece, fractions));
            double slack = Jump * components.Max(values => Math.Max(values.Max(), -values.Min()));
            samples.AddRange(components.Select(values => (values, slack)));
        }

        int[] numbers = new int[samples[0].Values.Length];
        int level = piece.Level;
        for (int i = 0; i < numbers.Length; i++)
        {
            PerAxis<double> at = default;
            bool onSide = false;
            for (int axis = 0, rest = i; axis < Dimension; axis++)
            {
                (rest, int step) = Math.DivRem(rest, cells[axis] + 1);
                at[axis] = lines[axis][step];
                onSide |= step == 0 || step == cells[axis];
            }

            // A point on a side may be known from a neighbour, in one copy for each side of a jump.
            int number = PointCount;
            for (int copy = 0; onSide && !shared.TryAdd((at[0], at[1], at[2], copy), number); copy++)
            {
                int known = shared[(at[0], at[1], at[2], copy)];
                if (Agree(known, samples, i))
                {
                    number = known;
                    pointLevels[known] = Math.Max(pointLevels[known], level);
                    break;
                }
            }

            numbers[i] = number;
            if (number < PointCount)
                continue;
            for (int column = 0; column < columns.Length; column++)
                columns[column].Add(column < Dimension ? at[column] : samples[column - Dimension].Values[i]);
            pointLevels.Add(level);
        }

        return numbers;
    }

    private bool Agree(int point, List<(double[] Values, double Slack)> samples, int sample)
    {
        for (int k = 0; k < samples.Count; k++)
        {
            if (Math.Abs(columns[Dimension + k][point] - samples[k].Values[sample]) > samples[k].Slack)
                return false;
        }

        return true;
    }

    private void AddCells(PerAxis<int> cells, int level, int[] points)
    {
        int row = cells[0] + 1, plane = row * (cells[1] + 1);
        ReadOnlySpan<int> offsets = [0, 1, row + 1, row, plane, plane + 1, plane + row + 1, plane + row];
        for (int cell = 0; cell < cells[0] * cells[1] * cells[2]; cell++)
        {
            int first = cell % cells[0] + row * (cell / cells[0] % cells[1]) + plane * (cell / cells[0] / cells[1]);
            foreach (int offset in offsets[..(1 << Dimension)])
                corners.Add(points[first + offset]);
            cellLevels.Add(level);
        }
    }
}
