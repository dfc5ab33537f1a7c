using Frames.Problems;

namespace Frames.Experiments;

/// <summary>What the page calls methods and bases.</summary>
internal static class Names
{
    public static string Of(Method method) => method switch
    {
        Method.Auto => "Default solver",
        Method.SteepestDescent => "Steepest descent",
        Method.RichardsonStevenson => "Stevenson",
        _ => method.ToString(),
    };

    public static string Of(Basis basis) => basis switch
    {
        Basis.DahmenSchneider => "Dahmen–Schneider",
        Basis.ShortSupport => "Short support",
        Basis.BSplines => "B-splines",
        _ => basis.ToString(),
    };

    /// <summary>The basis with its order and moments, as in "Primbs (3, 3)".</summary>
    public static string OfBasis(SolverOptions options) =>
        Of(options.Basis) + (options.Moments is int moments ? $" ({options.Order}, {moments})" : $" of order {options.Order}");
}
