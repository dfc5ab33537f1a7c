using System.Globalization;

namespace Frames.Plots;

/// <summary>Numbers for people to read, the same in every locale.</summary>
internal static class NumberFormat
{
    public static string Show(double? value, string format) =>
        value is double number && double.IsFinite(number) ? number.ToString(format, CultureInfo.InvariantCulture) : "unknown";

    /// <summary>An error or a tolerance, to three digits.</summary>
    public static string Error(double? value) => Show(value, "0.00e+00");
}
