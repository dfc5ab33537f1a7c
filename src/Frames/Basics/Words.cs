using System.Globalization;

namespace Frames;

/// <summary>Numbers and points as messages show them, in any locale.</summary>
internal static class Words
{
    public static string Number(double value) => (value + 0.0).ToString("G6", CultureInfo.InvariantCulture);

    public static string Point(ReadOnlySpan<double> point, int dimension = int.MaxValue) =>
        $"({string.Join(", ", point.ToArray().Take(dimension).Select(Number))})";
}
