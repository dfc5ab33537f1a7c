using System.Globalization;

namespace Frames;

/// <summary>Numbers and points as messages show them, in any locale.</summary>
internal static class Words
{
    public static string Number(double value) => (value + 0.0).ToString("G6", CultureInfo.InvariantCulture);

    /// <summary>One of a list of sections, counted from 0, as in: region 2 ('bar').</summary>
    public static string Section(string kind, int index, string? name) =>
        name is null ? $"{kind} {index + 1}" : $"{kind} {index + 1} ('{name}')";

    public static string Point(ReadOnlySpan<double> point, int dimension = int.MaxValue) =>
        $"({string.Join(", ", point.ToArray().Take(dimension).Select(Number))})";
}
