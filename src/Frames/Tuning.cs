namespace Frames;

internal static class Tuning
{
    public static double Get(string name, double value) => Environment.GetEnvironmentVariable(name) is string s ? double.Parse(s, System.Globalization.CultureInfo.InvariantCulture) : value;
}
