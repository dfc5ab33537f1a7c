namespace Frames.Adaptive;

/// <summary>
/// A quadratic term in the coordinates of a <see cref="FrameOperator"/>. The products are exact on a window one level finer
/// than w, which takes O(N). What lies beyond is bounded from the window's rim, and the window grows where that is large.
/// </summary>
public sealed class FrameQuadratic : IQuadraticTerm<FrameCoefficients>
{
    /// <summary>The share of the tolerance for what lies beyond the window. COARSE takes the rest.</summary>
    private const double TailShare = 0.7;

    /// <summary>The error, relative to the result, below which it is noise.</summary>
    private const double RoundOff = 1e-15;

    private readonly FrameOperator equation;
    private readonly Section section;
    private readonly TileProducts products;
    private readonly Decay decay;

    /// <summary>The sum of some products.</summary>
    /// <param name="equation">The linear part.</param>
    /// <param name="terms">The products. None may take more derivatives of a function than the energy does.</param>
    /// <param name="bound">The norm of their trilinear form in the energy norm, if it is known.</param>
    /// <exception cref="ProblemException">A product does not suit the equation, or the patches' grids do not match.</exception>
    public FrameQuadratic(FrameOperator equation, IEnumerable<ProductTerm> terms, double? bound = null)
    {
        ArgumentNullException.ThrowIfNull(equation);
        this.equation = equation;
        Bound = bound;
        decay = new Decay(equation.Splines, []);
        section = new Section(equation.Splines.Tiling);
        products = new TileProducts(equation.Splines.Tiling, new TrilinearForm(terms));
    }

    /// <inheritdoc/>
    public double? Bound { get; }

    /// <summary>
    /// The term (v·∇)v, which turns a discretised Stokes problem into Navier–Stokes, with a bound that always holds.
    /// </summary>
    /// <exception cref="ProblemException">The equation is not Stokes's, or the patches' grids do not match.</exception>
    public static FrameQuadratic Convection(FrameOperator stokes)
    {
        ArgumentNullException.ThrowIfNull(stokes);
        TiledProblem problem = stokes.Splines.Problem;
        if (problem is not { Tiling.Dimension: 2, Form.Order: 2 })
            throw new ProblemException("the convective term belongs to Stokes flow in 2D");

        // Ladyzhenskaya's inequality ‖v‖²_L⁴ ≤ ‖v‖ ‖∇v‖ / √2, and Friedrichs's on the box around the domain.
        var hull = Box.Around(problem.Tiling.Patches.Select(patch => patch.Box));
        double eigenvalue = Enumerable.Range(0, 2).Sum(axis => Math.Pow(Math.PI / hull[axis].Length, 2));
        double viscosity = problem.Form.Ellipticity.Least.Least;
        return new FrameQuadratic(stokes, TrilinearForm.Convection.Terms, Math.Pow(viscosity, -1.5) / Math.Sqrt(2 * eigenvalue));
    }

    /// <inheritdoc/>
    public FrameCoefficients Apply(FrameCoefficients w, double tolerance)
    {
        FrameVector input = equation.Own(w), output = new(input.Set);
        ArgumentOutOfRangeException.ThrowIfNotEqual(tolerance > 0, true, nameof(tolerance));
        var window = new Window(equation.Splines, section);
        window.Include(input.Set);
        while (true)
        {
            (long mostTiles, SolverStatus cause) = AdaptiveProduct.TileLimit(equation.Splines.Tiling, equation.Control);
            if (!window.TryPlan(mostTiles))
                throw new StoppedException(cause);
            section.Multiply(new NonlinearForm(section.Mesh, linear: null, products), input.On(window.All), output);
            if (!(tolerance >= RoundOff * output.Norm))
                throw new StoppedException(double.IsFinite(output.Norm) ? SolverStatus.RoundOff : SolverStatus.Diverged);

            FrameVector tail = output.On(window.Rim);
            decay.Extrapolate(tail);
            if (tail.Norm <= TailShare * tolerance)
                return new FrameCoefficients(Binning.Coarsen(output, (1 - TailShare) * tolerance));
            double rest = Math.Max(0.6 * TailShare * tolerance, tail.Norm / 8);
            window.Include(Binning.Largest(tail, tail.Set, _ => rest * rest));
        }
    }
}
