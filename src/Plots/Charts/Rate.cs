using System.Globalization;

namespace Frames.Plots;

/// <summary>A theoretical rate s, as in an error that falls like N^(−s).</summary>
internal readonly record struct Rate(double Value)
{
    /// <summary>The rate as a text would give it: 2, 3/2 or 0.272.</summary>
    public override string ToString()
    {
        for (int denominator = 1; denominator <= 3; denominator++)
        {
            double numerator = Math.Round(Value * denominator);
            if (Math.Abs(Value * denominator - numerator) < 1e-9)
                return numerator.ToString("0", CultureInfo.InvariantCulture) + (denominator == 1 ? "" : $"/{denominator}");
        }

        return Value.ToString("0.###", CultureInfo.InvariantCulture);
    }
}
