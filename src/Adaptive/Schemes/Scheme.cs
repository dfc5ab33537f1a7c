namespace Frames.Adaptive;

/// <summary>
/// An adaptive scheme for G u = f, with its constants. Below, Q projects onto the range of G, and G† is the
/// pseudo-inverse. Only Q(u − w) counts as error: coefficients in the kernel stand for the zero function.
/// </summary>
public abstract record Scheme
{
    /// <summary>For a smooth load ‖G†‖ ‖f‖ is nearly sharp, and would make the very first outer step a long one.</summary>
    private const double Headroom = 32;

    private protected Scheme()
    {
    }

    /// <summary>Bounds to use in place of the operator's estimate.</summary>
    public SpectralBounds? Spectrum { get; init; }

    /// <summary>A bound on ‖Q u‖, the error of the zero vector. Default: 32 ‖G†‖ ‖f‖.</summary>
    public double? Start { get; init => field = Positive(value, "start"); }

    /// <summary>Iterates until ‖Q(u − w)‖ is within the tolerance, provided that the spectral bounds hold.</summary>
    /// <param name="equation">G and f.</param>
    /// <param name="tolerance">The error to reach, in the norm of the coefficients.</param>
    /// <param name="progress">Takes each outer step's iterate and the bound on its error.</param>
    /// <param name="cancellation">Ends the solve with the last such iterate.</param>
    /// <exception cref="ProblemException">The tolerance is not positive, or the constants do not suit the equation.</exception>
    public SchemeResult<TVector> Solve<TVector>(
        IAdaptiveOperator<TVector> equation,
        double tolerance,
        Action<TVector, double>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(equation);
        Positive(tolerance, "the tolerance");
        var last = new SchemeStep<TVector>(equation.Zero, double.PositiveInfinity, 0);
        try
        {
            foreach (SchemeStep<TVector> iterate in Iterates(equation, tolerance, cancellation))
            {
                last = iterate;
                progress?.Invoke(iterate.W, iterate.Bound);
            }

            return new SchemeResult<TVector>(SolverStatus.Converged, last);
        }
        catch (StoppedException stopped)
        {
            return new SchemeResult<TVector>(stopped.Status, last);
        }
    }

    /// <summary>The iterate of each outer step, up to the first whose bound is within the tolerance.</summary>
    /// <exception cref="StoppedException">The scheme cannot go on.</exception>
    internal IEnumerable<SchemeStep<T>> Iterates<T>(
        IAdaptiveOperator<T> equation, double tolerance, CancellationToken cancellation)
    {
        if (equation is INonsymmetricOperator<T> && this is not NormalRichardson)
            throw new ProblemException($"{GetType().Name} needs a symmetric operator; use {nameof(NormalRichardson)}");
        var routines = new Routines<T>(equation, Spectrum ?? equation.Spectrum, cancellation);
        double start = Start ?? Headroom * routines.BoundOnRhs() / routines.Lower;
        return start <= tolerance ? [new SchemeStep<T>(equation.Zero, start, 0)] : Run(routines, start, tolerance);
    }

    /// <summary>The scheme itself, from w = 0 and a bound on its error.</summary>
    internal abstract IEnumerable<SchemeStep<T>> Run<T>(Routines<T> g, double bound, double epsilon);

    private protected static double Fraction(double value, string name) => value is > 0 and < 1 ? value
        : throw new ProblemException(FormattableString.Invariant($"{name} must lie between 0 and 1, not {value}"));

    [return: System.Diagnostics.CodeAnalysis.NotNullIfNotNull(nameof(value))]
    internal static double? Positive(double? value, string name) =>
        value is null or (> 0 and < double.PositiveInfinity) ? value
        : throw new ProblemException(FormattableString.Invariant($"{name} must be a positive number, not {value}"));
}

/// <summary>What an outer step leaves: w, a bound on ‖Q(u − w)‖, and the number of inner iterations that it took.</summary>
internal readonly record struct SchemeStep<T>(T W, double Bound, int Iterations);
