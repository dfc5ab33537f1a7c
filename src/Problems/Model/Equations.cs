namespace Frames.Problems;

/// <summary>
/// The weak forms of the equations. A term is written here and nowhere else: the product, the elements' scaling, the norm,
/// the error estimate, the true error, and the data derived from an exact solution all follow from it.
/// </summary>
internal static class Equations
{
    /// <summary>That of most metals.</summary>
    private const double DefaultPoissonRatio = 0.3;

    /// <summary>The order t of the derivatives in an equation's energy.</summary>
    /// <exception cref="ProblemException">There is no such equation.</exception>
    public static int OrderOf(Equation equation) => equation switch
    {
        Equation.Poisson => 1,
        Equation.Biharmonic or Equation.Stokes or Equation.NavierStokes => 2,
        _ => throw new ProblemException($"there is no equation {equation}"),
    };

    /// <summary>The terms of a problem that are integrals over its domain.</summary>
    /// <exception cref="ProblemException">A coefficient is not a number somewhere, or the equation is not elliptic.</exception>
    public static WeakForm InDomain(Problem problem)
    {
        List<Box> pieces = Cover.Partition(problem.Domain.Patches);
        return OrderOf(problem.Equation) == 1 ? SecondOrder(problem, pieces) : Plate(problem, pieces);
    }

    /// <summary>∮ k u v.</summary>
    public static IEnumerable<Term> OnBoundary(BoundaryData boundary) =>
        boundary.Faces.Select(data => new Term(data.Robin, Derivative.None, Derivative.None, data.Face));

    /// <summary>The term c(u, u, v), if the equation has one.</summary>
    public static TrilinearForm? Quadratic(Problem problem) =>
        problem.Equation == Equation.NavierStokes ? TrilinearForm.Convection : null;

    /// <summary>∫ a∇u·∇v + (b·∇u) v + c u v.</summary>
    private static WeakForm SecondOrder(Problem problem, List<Box> pieces)
    {
        int[] axes = [.. Enumerable.Range(0, problem.Domain.Dimension)];
        Diffusion a = problem.DiffusionTensor is Tensor tensor
            ? Diffusion.Of(tensor, pieces)
            : Diffusion.Of(problem.Diffusion ?? 1, pieces);
        Coefficient Velocity(Field field, int axis) =>
            Coefficient.CutAtJumps(field, pieces, $"the convection along {"xyz"[axis]}");
        Coefficient[] b = [.. problem.Convection.Select(Velocity)];
        var c = Coefficient.CutAtJumps(problem.Reaction ?? 0, pieces, "the reaction");
        Term[] terms =
        [
            .. from i in axes from j in axes where a[i, j] is not null select new Term(a[i, j]!, D(j), D(i)),
            .. b.Select((component, i) => new Term(component, D(i), Derivative.None)),
            new Term(c, Derivative.None, Derivative.None),
        ];
        return new WeakForm(terms, a.Ellipticity, new Measure(problem.Axisymmetric));
    }

    /// <summary>
    /// ∫ (1 − σ) D²u : D²v + σ Δu Δv with Poisson's ratio σ, times a flow's viscosity. Where every edge is clamped, or hinged at
    /// u = 0, σ has no effect. It is then left out, and with it the terms that mix derivatives.
    /// </summary>
    private static WeakForm Plate(Problem problem, List<Box> pieces)
    {
        bool FeelsRatio(BoundaryCondition edge) =>
            edge.Support == EdgeSupport.Free
                || (edge.Support == EdgeSupport.Hinged && (edge.Dirichlet ?? problem.Exact) is not null);
        double ratio = problem.Boundary.Any(FeelsRatio) ? problem.PoissonRatio ?? DefaultPoissonRatio : 0;
        var factor = new Coefficient(problem.Viscosity ?? 1, pieces, "the viscosity");
        int[] axes = [.. Enumerable.Range(0, pieces[0].Dimension)];
        Term[] terms =
        [
            .. from i in axes
               from j in axes[..(i + 1)]
               select new Term(factor, D(i) + D(j), D(i) + D(j)) { Weight = i == j ? 1 : 2 * (1 - ratio) },
            .. from i in axes
               from j in axes
               where i != j && ratio != 0
               select new Term(factor, D(i) + D(i), D(j) + D(j)) { Weight = ratio },
        ];
        return new WeakForm(terms, Ellipticity.Isotropic(factor));
    }

    private static Derivative D(int axis) => Derivative.Along(axis);
}
