namespace Frames.Plots;

/// <summary>What the reader of some advice calls the solver's options: properties in code, or flags of the command.</summary>
internal sealed record OptionNames(string MaxSeconds, string MaxCoefficients, string Order, string Constants, string AutoMethod)
{
    public static OptionNames Library { get; } = new("MaxSeconds", "MaxCoefficients", "Order", "Constants", "Method.Auto");
}
