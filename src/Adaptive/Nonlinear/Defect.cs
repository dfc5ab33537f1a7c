namespace Frames.Adaptive;

/// <summary>
/// The linear equation G δ = f − G v − N(v) for the step from an iterate v of <see cref="FixedPoint"/>. Solving for the step
/// gives any scheme a warm start, and the right-hand side is computed once for many calls.
/// </summary>
internal class Defect<T>(Routines<T> g, IQuadraticTerm<T> term, T v) : IAdaptiveOperator<T>, IExactSections<T>
{
    private (T Vector, double Tolerance) known = (g.Zero, double.PositiveInfinity);

    public SpectralBounds Spectrum { get; } = new(g.Lower, g.Upper);

    public T Zero => g.Zero;

    public static Defect<T> Of(Routines<T> g, IQuadraticTerm<T> term, T v) =>
        g.Equation is INonsymmetricOperator<T> general ? new Nonsymmetric(g, term, v, general) : new Defect<T>(g, term, v);

    /// <summary>A bound on the right-hand side's norm that is sharp to a quarter, or else is within a goal.</summary>
    /// <param name="guess">The norm expected.</param>
    /// <param name="goal">A bound that is small enough.</param>
    public double Norm(double guess, double goal)
    {
        for (double tolerance = guess / 8; ; tolerance /= 2)
        {
            double norm = g.Norm(Within(tolerance));
            if (known.Tolerance <= norm / 8 || norm + known.Tolerance <= goal)
                return norm + known.Tolerance;
        }
    }

    /// <summary>A scheme's tolerances only fall, so a new one is met with room to spare.</summary>
    public T Rhs(double tolerance) => tolerance >= known.Tolerance ? known.Vector : Within(tolerance / 2);

    public T Apply(T w, double tolerance) => g.Apply(w, tolerance);

    public T Coarse(T w, double tolerance) => g.Coarse(w, tolerance);

    public T Add(T x, double factor, T y) => g.Add(x, factor, y);

    public double Dot(T x, T y) => g.Dot(x, y);

    public ExactSection<T>? SectionAround(T w) => (g.Equation as IExactSections<T>)?.SectionAround(w);

    public double? Energy(T x, T y) => (g.Equation as IExactSections<T>)?.Energy(x, y);

    private T Within(double tolerance)
    {
        if (tolerance < known.Tolerance)
            known = (g.Add(g.Residual(v, 0.75 * tolerance), -1, term.Apply(v, 0.25 * tolerance)), tolerance);
        return known.Vector;
    }

    private sealed class Nonsymmetric(Routines<T> routines, IQuadraticTerm<T> square, T from, INonsymmetricOperator<T> general)
        : Defect<T>(routines, square, from), INonsymmetricOperator<T>
    {
        public T ApplyTranspose(T w, double tolerance) => general.ApplyTranspose(w, tolerance);
    }
}
