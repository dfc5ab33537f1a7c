namespace Frames.Problems;

/// <summary>The cells of one line. An empty cell or a text is NaN among the values.</summary>
/// <param name="Line">Counted from 1.</param>
/// <param name="Values">Up to the last cell that is not empty.</param>
/// <param name="Faults">By position, each cell that is neither empty nor a finite number, and whether it is a text.</param>
/// <param name="Integers">How many numbers are written as bare digits.</param>
/// <param name="Cells">How many cells there are, with the empty ones at the end.</param>
internal sealed record CsvRow(
    int Line, double[] Values, Dictionary<int, (string Cell, bool IsText)> Faults, int Integers, int Cells)
{
    public int Texts => Faults.Values.Count(fault => fault.IsText);

    public bool IsEmpty(int column) => column >= Values.Length || (double.IsNaN(Values[column]) && !Faults.ContainsKey(column));

    public bool IsText(int column) => Faults.GetValueOrDefault(column).IsText;

    public bool IsNumber(int column) => !IsEmpty(column) && !IsText(column);

    /// <summary>The cell if it is a text, and otherwise the empty string.</summary>
    public string Text(int column) => IsText(column) ? Faults[column].Cell : "";

    /// <summary>Whether the cells from a column on are start, start + 1, ….</summary>
    public bool Counts(int left, int start) =>
        Values.Length > left && Values.Skip(left).Index().All(cell => cell.Item == start + cell.Index);
}
