namespace Frames.Problems;

/// <summary>Bounds on the input, far above real use, so that a runaway file fails quickly and with a message.</summary>
internal static class Limits
{
    public const int FileBytes = 1 << 20;
    public const int FileNesting = 64;
    public const int FormulaLength = 100_000;
    public const int FormulaNesting = 200;
    public const int Definitions = 10_000;

    /// <summary>Distinct operations in all formulas together. A definition counts once, however often it is used.</summary>
    public const int Operations = 100_000;

    public const int Boxes = 1000;
    public const int Regions = 10_000;
    public const int Tables = 1000;
    public const int TableValues = 10_000_000;

    /// <summary>The size of a table's file, after gzip is undone.</summary>
    public const int TableBytes = 256 << 20;
}
