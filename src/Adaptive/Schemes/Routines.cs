namespace Frames.Adaptive;

/// <summary>An equation during one run: its routines, which here heed cancellation, and the spectral bounds in force.</summary>
internal sealed class Routines<T>(IAdaptiveOperator<T> equation, SpectralBounds spectrum, CancellationToken cancellation)
{
    /// <summary>The range of norms whose squares are safe in double precision.</summary>
    private const double Tiny = 1e-150, Huge = 1e150;

    public IAdaptiveOperator<T> Equation =>
        cancellation.IsCancellationRequested ? throw new StoppedException(SolverStatus.Cancelled) : equation;

    /// <summary>1/‖G†‖.</summary>
    public double Lower => spectrum.Lower;

    /// <summary>‖G‖.</summary>
    public double Upper => spectrum.Upper;

    /// <summary>The condition number κ.</summary>
    public double Kappa => Upper / Lower;

    /// <summary>Whether a loose tolerance only shortens a result, and leaves the entries that it has nearly exact.</summary>
    public bool IsSectional { get; private init; } = equation is FrameOperator;

    public T Zero => equation.Zero;

    public T Apply(T w, double tolerance) => Equation.Apply(w, tolerance);

    /// <summary>RHS[tolerance/2] − APPLY[w, tolerance/2].</summary>
    public T Residual(T w, double tolerance) =>
        tolerance > Tiny ? Equation.Residual(w, tolerance) : throw new StoppedException(SolverStatus.RoundOff);

    public T Coarse(T w, double tolerance) => Equation.Coarse(w, tolerance);

    public T Add(T x, double factor, T y) => equation.Add(x, factor, y);

    public double Dot(T x, T y) => equation.Dot(x, y);

    public double Norm(T x) =>
        Math.Sqrt(Dot(x, x)) is < Huge and var norm ? norm : throw new StoppedException(SolverStatus.Diverged);

    /// <summary>The same run on a part of the equation.</summary>
    public Routines<T> On(IAdaptiveOperator<T> part) => new(part, spectrum, cancellation) { IsSectional = IsSectional };

    /// <summary>A bound on ‖f‖. A tolerance far below it is costly, so the search comes from above.</summary>
    public double BoundOnRhs()
    {
        for (double tolerance = Huge; tolerance > Tiny;)
        {
            T f = Equation.Rhs(tolerance);
            double norm = Math.Sqrt(Dot(f, f));
            if (!(norm < Huge))
                throw new ProblemException("the right-hand side overflows double precision: rescale the domain or the load");
            if (tolerance <= norm / 2)
                return norm + tolerance;
            tolerance = norm > 0 ? Math.Min(tolerance, norm) / 2 : tolerance / 16;
        }

        return 0;
    }
}
