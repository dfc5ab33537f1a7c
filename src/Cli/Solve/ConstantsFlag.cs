using System.CommandLine;
using System.Globalization;
using Frames.Adaptive;
using Frames.Plots;
using Frames.Problems;

namespace Frames.Cli;

/// <summary><c>--constants NAME=X,…</c>, which sets the constants of the papers' schemes.</summary>
internal sealed class ConstantsFlag : Option<string?>
{
    public ConstantsFlag()
        : base("--constants")
    {
        HelpName = "NAME=X,...";
        Description = "Constants of the scheme that --method names, such as alpha=0.2,theta=0.3.";
        Arity = ArgumentArity.ExactlyOne;
    }

    /// <summary>The method's scheme with the constants given, or null without the flag.</summary>
    public Scheme? Read(ParseResult parsed, Method method)
    {
        if (parsed.GetValue(this) is not string text)
            return null;
        Scheme scheme = SchemeChoice.Of(method)
            ?? throw new ProblemException($"--constants needs --method with a scheme of the papers, not {Keyword.Of(method)}");

        Dictionary<string, double> values = [];
        foreach (string item in text.Split(','))
        {
            if (item.Split('=', StringSplitOptions.TrimEntries) is not [string name, string number]
                || !double.TryParse(Spelling.Plain(number), NumberStyles.Float, CultureInfo.InvariantCulture, out double value))
            {
                throw new ProblemException($"--constants needs NAME=NUMBER, not {Spelling.Quote(item)}");
            }

            values[name.ToLowerInvariant()] = value;
        }

        bool hasLower = values.Remove("lower", out double lower);
        bool hasUpper = values.Remove("upper", out double upper);
        if (hasLower || hasUpper)
        {
            scheme = lower > 0 && lower <= upper && double.IsFinite(upper)
                ? scheme with { Spectrum = new SpectralBounds(lower, upper) }
                : throw new ProblemException("--constants needs both spectral bounds, with 0 < lower ≤ upper");
        }

        foreach ((string name, double value) in values)
        {
            scheme = With(scheme, name, value) ?? throw new ProblemException(
                $"{Keyword.Of(method)} has no constant {Spelling.Quote(name)}; it has {Names(scheme)}, start, lower, upper");
        }

        return scheme;
    }

    private static Scheme? With(Scheme scheme, string name, double x) => (scheme, name) switch
    {
        (_, "start") => scheme with { Start = x },
        (SteepestDescent s, "mu") => s with { Mu = x },
        (SteepestDescent s, "beta") => s with { Beta = x },
        (SteepestDescent s, "delta") => s with { Delta = x },
        (SteepestDescent s, "c3m") => s with { C3M = x },
        (Richardson s, "alpha") => s with { Alpha = x },
        (Richardson s, "theta") => s with { Theta = x },
        (Richardson s, "k") => s with { K = Whole(x) },
        (RichardsonStevenson s, "alpha") => s with { Alpha = x },
        (RichardsonStevenson s, "theta") => s with { Theta = x },
        (RichardsonStevenson s, "k") => s with { K = Whole(x) },
        (Schwarz s, "reduction") => s with { Reduction = x },
        (Schwarz s, "coarsening") => s with { Coarsening = x },
        (Schwarz s, _) when With(s.Local, name, x) is Scheme local => s with { Local = local },
        _ => null,
    };

    private static string Names(Scheme scheme) => scheme switch
    {
        SteepestDescent => "mu, beta, delta, c3m",
        Schwarz schwarz => $"reduction, coarsening, {Names(schwarz.Local)}",
        _ => "alpha, theta, k",
    };

    private static int Whole(double x) => double.IsInteger(x) ? (int)x : throw new ProblemException("k must be a whole number");
}
