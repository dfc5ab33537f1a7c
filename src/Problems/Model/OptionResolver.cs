using System.Globalization;
using Frames.Adaptive;
using Frames.Wavelets;

namespace Frames.Problems;

/// <summary>Checks a user's options and fills in the program's choices.</summary>
internal static class OptionResolver
{
    public const double DefaultTolerance = 1e-4;

    /// <param name="options">What the user gave.</param>
    /// <param name="formOrder">The order of the derivatives in the energy.</param>
    /// <param name="dimension">The domain's.</param>
    /// <param name="roughEnergyNorm">A guess at the solution's size, to compare an absolute tolerance with.</param>
    /// <param name="fastest">The basis for the default method, if nothing else is asked.</param>
    public static SolverOptions Resolve(
        SolverOptions options, int formOrder, int dimension, double roughEnergyNorm, Basis fastest)
    {
        options = WithoutUnfitChoice(SchemeChoice.WithMethod(options), formOrder);
        options = WithBasisOfStart(options, formOrder);
        Validate(options);

        double? tolerance = RelativeTolerance(options);
        double accuracy = Math.Max(tolerance ?? 0, options.AbsoluteTolerance / (roughEnergyNorm > 0 ? roughEnergyNorm : 1) ?? 0);
        Basis basis = ChooseBasis(options, fastest);
        bool biorthogonal = basis is Basis.Primbs or Basis.DahmenSchneider;
        int order = options.Order ?? (basis == Basis.Polynomials ? PolynomialFamily.HighestOrder
            : biorthogonal ? BiorthogonalOrder(options.Moments, formOrder)
            : options.Moments + 2 ?? FastestOrder(accuracy, formOrder, dimension));
        if (order <= formOrder)
        {
            string equation = formOrder == 1 ? "Poisson's equation" : "the plate";
            throw new ProblemException($"order {order} is too low: {equation} needs splines of order {formOrder + 1} or more");
        }

        if (basis == Basis.Polynomials && order is < PolynomialFamily.LowestOrder or > PolynomialFamily.HighestOrder)
        {
            throw new ProblemException(
                $"polynomials have an order from {PolynomialFamily.LowestOrder} to {PolynomialFamily.HighestOrder}, not {order}");
        }

        return options with
        {
            Tolerance = tolerance,
            Basis = basis,
            HasChosenPolynomials = basis == Basis.Polynomials && (options.Basis == Basis.Auto || options.HasChosenPolynomials),
            Order = order,
            Moments = biorthogonal
                ? options.Moments ?? (order == 4 ? 6 : order)
                : RedundantMoments(basis, order, options.Moments),
            Threads = options.Threads ?? Environment.ProcessorCount,
            MaxCoefficients = options.MaxCoefficients
                ?? Math.Min(AffordableCoefficients(basis, dimension), ReachableCoefficients(basis)),
        };
    }

    /// <summary>Refuses the options that suit no problem.</summary>
    public static void Validate(SolverOptions options)
    {
        RequirePositive("the tolerance", options.Tolerance);
        RequirePositive("the absolute tolerance", options.AbsoluteTolerance);
        RequirePositive("the number of threads", options.Threads);
        RequirePositive("the time limit", options.MaxSeconds is double.PositiveInfinity ? null : options.MaxSeconds);
        RequirePositive("the limit on coefficients", options.MaxCoefficients);
        if (!Enum.IsDefined(options.Method) || !Enum.IsDefined(options.Basis))
            throw new ProblemException($"there is no method {options.Method} with basis {options.Basis}");
    }

    /// <summary>The options of a solve that was stopped before it had chosen a basis.</summary>
    public static SolverOptions Unresolved(SolverOptions options) =>
        SchemeChoice.WithMethod(options) with { Tolerance = RelativeTolerance(options) };

    /// <summary>The error that some options ask for, be they resolved or not.</summary>
    public static Tolerance ToleranceOf(SolverOptions options) =>
        new(RelativeTolerance(options) ?? 0, options.AbsoluteTolerance ?? 0);

    /// <summary>Whether it is the memory that has set the limit on coefficients in resolved options.</summary>
    public static bool IsBoundByMemory(SolverOptions options, int dimension) =>
        options.MaxCoefficients == AffordableCoefficients(options.Basis, dimension);

    /// <summary>The functions that resolved options name.</summary>
    public static ElementFamily Family(SolverOptions options, int boundaryOrder)
    {
        int order = options.Order!.Value, s = boundaryOrder;
        try
        {
            return options.Basis switch
            {
                Basis.Primbs => new(IntervalBasis.Primbs(order, options.Moments!.Value, s, s), FrameKind.PlainUnion),
                Basis.DahmenSchneider =>
                    new(IntervalBasis.DahmenSchneider(order, options.Moments!.Value, s, s), FrameKind.PlainUnion),
                _ when order > 6 => throw new ProblemException($"order {order} is too high: the highest is 6"),
                _ => new(
                    IntervalBasis.ShortSupport(order, s, s),
                    options.Basis == Basis.BSplines ? FrameKind.Generators : FrameKind.Redundant),
            };
        }
        catch (ArgumentException impossible)
        {
            throw new ProblemException(impossible.Message, impossible);
        }
    }

    private static double? RelativeTolerance(SolverOptions options) =>
        options.Tolerance ?? (options.AbsoluteTolerance is null ? DefaultTolerance : null);

    /// <summary>A solution's options must serve any other solve, also with another method, basis or order.</summary>
    private static SolverOptions WithoutUnfitChoice(SolverOptions options, int formOrder)
    {
        bool isUnchanged = options
            is { Method: Method.Auto, Basis: Basis.Polynomials, Order: PolynomialFamily.HighestOrder, Moments: null };
        if (!options.HasChosenPolynomials || (isUnchanged && formOrder == 1))
            return options;
        return options with
        {
            Basis = options.Basis == Basis.Polynomials ? Basis.BSplines : options.Basis,
            Order = options.Order == PolynomialFamily.HighestOrder ? null : options.Order,
        };
    }

    /// <summary>A start's polynomials are no default for a plate or for the papers' schemes, which cannot use them.</summary>
    private static SolverOptions WithBasisOfStart(SolverOptions options, int formOrder) =>
        options.Start?.Options is SolverOptions earlier && options is { Basis: Basis.Auto, Order: null, Moments: null }
        && (earlier.Basis != Basis.Polynomials || (formOrder == 1 && options.Method is Method.Auto or Method.Uniform))
            ? options with
            {
                Basis = earlier.Basis,
                Order = earlier.Order,
                Moments = earlier.Moments,
                HasChosenPolynomials = earlier.HasChosenPolynomials && options.Method == Method.Auto,
            }
            : options;

    private static Basis ChooseBasis(SolverOptions options, Basis fastest) => options switch
    {
        { Basis: not Basis.Auto } => options.Basis,
        { Method: not (Method.Auto or Method.Uniform) } => Basis.Primbs,
        { Method: Method.Auto, Order: null, Moments: null } => fastest,
        { Moments: null } => Basis.BSplines,
        _ => options.Moments < (options.Order ?? 2) ? Basis.ShortSupport : Basis.Primbs,
    };

    private static int BiorthogonalOrder(int? moments, int formOrder) => moments % 2 == 0 ? 2 * formOrder : 3;

    /// <summary>A higher order costs more a coefficient and a step, and repays that only at tight tolerances.</summary>
    private static int FastestOrder(double accuracy, int formOrder, int dimension) =>
        formOrder + (accuracy > 1e-4 || (dimension == 3 && accuracy > 1e-6) ? 3 : accuracy > 1e-10 || formOrder == 2 ? 4 : 5);

    private static int? RedundantMoments(Basis basis, int order, int? moments) => (basis, moments) switch
    {
        (Basis.BSplines or Basis.Polynomials, null) => null,
        (Basis.Polynomials, _) =>
            throw new ProblemException("the polynomials basis has no wavelets, so it takes no number of moments"),
        (Basis.BSplines, _) =>
            throw new ProblemException("the b-splines basis has no wavelets, so it takes no number of moments"),
        _ when moments is null || moments == order - 2 => order - 2,
        _ => throw new ProblemException(
            $"order {order} cannot have {moments} vanishing moments here: "
            + $"short-support wavelets have {order - 2}, and Primbs wavelets at least {order}"),
    };

    /// <summary>As many as fit in half of the memory.</summary>
    private static long AffordableCoefficients(Basis basis, int dimension)
    {
        int bytesEach = basis == Basis.Polynomials ? 400 : dimension == 3 ? 4000 : 1500;
        return HeapLimit.Bytes / 2 / bytesEach;
    }

    /// <summary>As many as can be reached within minutes.</summary>
    private static long ReachableCoefficients(Basis basis) => basis == Basis.Polynomials ? 30_000_000 : 10_000_000;

    private static void RequirePositive(string name, double? value)
    {
        if (value is double given && !(given > 0 && double.IsFinite(given)))
        {
            throw new ProblemException(
                string.Create(CultureInfo.InvariantCulture, $"{name} must be a positive number, not {given}"));
        }
    }
}
