namespace Frames.Adaptive;

/// <summary>The two loops of <see cref="FixedPoint"/> on one equation.</summary>
internal sealed class FixedPointRun<T>
{
    /// <summary>Without a certificate, the share of the residual that a linear step may leave, and that COARSE may add.</summary>
    private const double Forcing = 0.2;

    /// <summary>So many steps without a smaller residual mean that the iteration does not contract.</summary>
    private const int Patience = 12;

    private readonly Routines<T> g;
    private readonly IQuadraticTerm<T> term;
    private readonly Scheme inner;
    private readonly CancellationToken cancellation;
    private readonly bool isSymmetric;

    public FixedPointRun(IAdaptiveOperator<T> equation, IQuadraticTerm<T> term, Scheme? inner, CancellationToken cancellation)
    {
        this.term = term;
        this.cancellation = cancellation;
        isSymmetric = equation is not INonsymmetricOperator<T>;
        this.inner = inner ?? (isSymmetric ? new RestartedGradients() : new NormalRichardson());
        if (inner is Schwarz)
            throw new ProblemException("the Schwarz method cannot solve the steps of the fixed-point scheme; choose another");
        if (term.Bound is not (null or (>= 0 and < double.PositiveInfinity)))
            throw new ProblemException("the bound of the quadratic term must be a finite number, and not negative");
        g = new Routines<T>(equation, this.inner.Spectrum ?? equation.Spectrum, cancellation);
    }

    /// <summary>Known once the first iterate is.</summary>
    public Certificate? Certificate { get; private set; }

    /// <summary>The most that |w| can be per unit of ‖w‖.</summary>
    private double PerCoefficient => isSymmetric ? Math.Sqrt(g.Upper) : 1;

    /// <summary>The most that |G†r| can be per unit of ‖r‖.</summary>
    private double PerResidual => 1 / (isSymmetric ? Math.Sqrt(g.Lower) : g.Lower);

    /// <summary>The iterates up to the first that is within the tolerance.</summary>
    /// <exception cref="StoppedException">The scheme cannot go on.</exception>
    public IEnumerable<SchemeStep<T>> Iterates(double tolerance)
    {
        double load = g.BoundOnRhs();
        if (load == 0)
            return [new SchemeStep<T>(g.Zero, 0, 0)];
        Certificate = term.Bound is double b ? Certify(isSymmetric ? b : b / g.Lower, load) : null;
        return Certificate is null ? OnResidual(load, tolerance) : Certified(Certificate, tolerance);
    }

    /// <summary>
    /// Bounds |G†f| by a linear solve, where the bound from ‖f‖ alone is too large and the one from below is not.
    /// </summary>
    private Certificate? Certify(double beta, double load)
    {
        double least = load / 3 * PerCoefficient / g.Upper, most = load * PerResidual;
        if (4 * beta * least >= 1 || 4 * beta * most < 0.1)
            return Certificate.For(beta, most);

        T w = g.Zero;
        double size = least;
        double error = most;
        while (error > 0.05 * (size + error) && 4 * beta * (size - error) < 1)
        {
            error = Math.Max(error / 4, 0.04 * size);
            var defect = Defect<T>.Of(g, new Nothing(g.Zero), w);
            (w, _) = Step(w, defect, defect.Norm(4 * error / PerResidual, error / 2 / PerResidual), error / 2, error / 2);
            double slack = 0.002 * Math.Pow(Math.Max(size, error), 2) / (g.Norm(w) + error / PerCoefficient);
            size = !isSymmetric ? g.Norm(w)
                : Math.Sqrt(Math.Max(0, defect.Energy(w, w) ?? g.Dot(w, g.Apply(w, slack)) + slack * g.Norm(w)));
        }

        return Certificate.For(beta, Math.Min(most, size + error));
    }

    private IEnumerable<SchemeStep<T>> Certified(Certificate ball, double tolerance)
    {
        T v = g.Zero;
        double bound = ball.Radius;
        double l = ball.Contraction;
        yield return new SchemeStep<T>(v, bound, 0);
        while (bound > tolerance)
        {
            double epsilon = Math.Min(ball.Slack, (1 - l) * bound / 2);
            var defect = Defect<T>.Of(g, term, v);
            double residual = defect.Norm(bound / PerResidual, epsilon / 2 / PerResidual);

            // Within the ball no step is longer than (1 + L) times the error.
            if (residual > Math.Max(3 * g.Upper / PerCoefficient * bound, epsilon / 2 / PerResidual))
                throw new StoppedException(SolverStatus.Diverged);
            (v, int iterations) = Step(v, defect, residual, epsilon / 2, epsilon / 2);
            bound = l * bound + epsilon;
            yield return new SchemeStep<T>(v, bound, iterations);
        }
    }

    /// <summary>
    /// The estimate is |G†r| / (1 − L), which would be a bound if the contraction seen so far were the true one.
    /// </summary>
    private IEnumerable<SchemeStep<T>> OnResidual(double load, double tolerance)
    {
        List<double> residuals = [];
        T v = g.Zero;
        int iterations = 0;
        double residual = 2 * load;
        while (true)
        {
            var defect = Defect<T>.Of(g, term, v);
            residuals.Add(residual = defect.Norm(residual / 2, tolerance / 20 / PerResidual));
            int steps = Math.Min(4, residuals.Count - 1);
            double contraction = steps == 0 ? 0.9 : Math.Min(0.99, Math.Pow(residual / residuals[^(steps + 1)], 1.0 / steps));
            double estimate = PerResidual * residual / (1 - contraction);
            yield return new SchemeStep<T>(v, estimate, iterations);

            if (estimate <= tolerance)
                yield break;
            double least = residuals.Min();
            if (residual > 1000 * least || (residuals.Count > Patience && least > 0.9 * residuals[..^Patience].Min()))
                throw new StoppedException(SolverStatus.Diverged);
            double share = Forcing * residual;
            (v, iterations) = Step(v, defect, residual, share * PerResidual, share * PerCoefficient / g.Upper, byResidual: true);
        }
    }

    /// <summary>SOLVE from v to within one error, and then COARSE within another, both in the scheme's norm.</summary>
    private (T W, int Iterations) Step(
        T v, Defect<T> defect, double residual, double solve, double coarsen, bool byResidual = false)
    {
        IAdaptiveOperator<T> linear = defect;
        double goal = solve / PerResidual;
        T step = g.Zero;
        int iterations = 0;

        // Conjugate gradients bound their residual. The others' bounds allow for the worst, and it often proves enough sooner.
        bool checksItself = inner is RestartedGradients;
        double epsilon = checksItself ? goal / g.Lower : byResidual ? 0 : solve / PerCoefficient;
        Scheme scheme = inner with { Start = residual / g.Lower };
        foreach (SchemeStep<T> iterate in residual <= goal ? [] : scheme.Iterates(linear, epsilon, cancellation))
        {
            step = iterate.W;
            iterations += iterate.Iterations;
            if (!checksItself && iterate.Iterations > 0 && g.Norm(linear.Residual(step, goal / 3)) <= 2 * goal / 3)
                break;
        }

        return (g.Coarse(g.Add(v, 1, step), coarsen / PerCoefficient), iterations);
    }

    private sealed class Nothing(T zero) : IQuadraticTerm<T>
    {
        public double? Bound => 0;

        public T Apply(T w, double tolerance) => zero;
    }
}
