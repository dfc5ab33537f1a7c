using System.Globalization;

namespace Frames.Plots;

/// <summary>Numbers for people to read, the same in every locale.</summary>
internal static class NumberFormat
{
    public static string Show(double? value, string format) =>
        value is double number && double.IsFinite(number) ? number.ToString(format, CultureInfo.InvariantCulture) : "unknown";

    /// <summary>A number down to the first digit that its error may change. Without an error, it has six digits.</summary>
    public static string Within(double value, double? error)
    {
        const int MostDigits = 13, UnknownDigits = 6;
        if (!double.IsFinite(value))
            return double.IsNaN(value) ? "undefined" : value > 0 ? "+infinite" : "-infinite";
        if (error is not double size || !double.IsFinite(size))
            return Show(value, $"g{UnknownDigits}");
        if (value == 0 || Math.Abs(value) < Math.Pow(10, Math.Floor(Math.Log10(size))) / 2)
            return "0";
        int leading = (int)Math.Floor(Math.Log10(Math.Abs(value)));
        int digits = (int)Math.Clamp(leading - Math.Floor(Math.Log10(size)) + 1, 1, MostDigits);
        bool isPlain = leading is >= -4 and < 9 && digits > leading;
        return Show(value, isPlain ? $"f{digits - 1 - leading}" : $"0.{new string('0', digits - 1)}e+00");
    }

    /// <summary>An error or a tolerance, to three digits.</summary>
    public static string Error(double? value) => Show(value, "0.00e+00");
}
