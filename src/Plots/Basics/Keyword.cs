using System.Text.Json;

namespace Frames.Plots;

/// <summary>The members of enumerations as users write and read them.</summary>
internal static class Keyword
{
    /// <summary>The name in lower case with hyphens: <c>steepest-descent</c>.</summary>
    public static string Of<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());
}
