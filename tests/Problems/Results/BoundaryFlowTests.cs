using Frames.Adaptive;
using Frames.Problems;

namespace Frames.Tests.Problems;

[Parallelizable(ParallelScope.All)]
public class BoundaryFlowTests
{
    private const string Insulated = "[[boundary]];neumann = 0;";

    private const string Plates = Insulated
        + "[[boundary]];name = 'left';where = 'x == 0';[[boundary]];name = 'right';where = 'x == 1';dirichlet = 1";

    private const string Square = "[[region]];x = [0, 1];y = [0, 1];";
    private const string Island = "[[region]];name = 'island';x = [0.2, 0.5];y = [0.3, 0.6];";

    private static readonly Basis[] Bases = [Basis.BSplines, Basis.Polynomials];

    /// <summary>A quarter turn takes this square with half-covered sides to its conjugate, so its conductance is 1.</summary>
    [Test]
    public void TheErrorIsWithinItsEstimateAndFallsLikeTheSquare([ValueSource(nameof(Bases))] Basis basis)
    {
        Problem problem = Text.On("square", Insulated
            + "[[boundary]];name = 'a';where = '(x == 0 and y > 0.5) or (y == 1 and x < 0.5)';dirichlet = 1;"
            + "[[boundary]];name = 'b';where = '(x == 1 and y < 0.5) or (y == 0 and x > 0.5)'");
        foreach (double tolerance in new[] { 1e-1, 1e-2, 1e-3 })
        {
            BoundaryResult a = Solve(problem, tolerance, basis).Boundaries["a"];
            Assert.That(a.Flow, Is.EqualTo(1).Within(a.FlowError.Value));
            Assert.That(a.FlowError, Is.LessThan(3 * tolerance * tolerance));
        }
    }

    /// <summary>The truth is the flux of the exact solution, by Gauss's rule along each side.</summary>
    [Test]
    public void RandomProblemsHaveTheFlowsOfTheirExactSolutions([Range(0, 23)] int seed)
    {
        var random = new Random(seed);
        double p = 1 + 5 * random.NextDouble(), q = 1 + 5 * random.NextDouble(), slope = 3 * random.NextDouble();
        Formula Parse(FormattableString text) => Formula.Parse(FormattableString.Invariant(text));
        string[] places = ["x == 0", "x == 1", "y == 0", "y == 1"];
        BoundaryCondition Condition(string place, int i) => new()
        {
            Name = place,
            Where = Formula.Parse(place),
            Robin = (i == 3 ? 0 : random.Next(3)) switch { 0 => null, 1 => Field.Constant(0), _ => Parse($"2 + x*y") },
        };
        var problem = new Problem(Shapes.Named("square"))
        {
            Exact = Parse($"sin({p}*x + 1)*cos({q}*y + x)"),
            Diffusion = Parse($"1 + {slope}*x*y"),
            Convection = seed % 3 == 1 ? [2, -1] : [],
            Reaction = seed % 4 == 2 ? Parse($"5 + y") : null,
            Boundary = [.. places.Select(Condition)],
        };
        Solution solution = Solve(problem, tolerance: 1e-3, Bases[seed % 2]);
        foreach ((int i, string place) in places.Index())
        {
            Formula derivative = problem.Exact.Derivative(i / 2);
            double Flux(double t)
            {
                double[] at = i < 2 ? [i % 2, t] : [t, i % 2];
                return (2 * (i % 2) - 1) * problem.Diffusion.ValueAt(at) * derivative.ValueAt(at);
            }

            BoundaryResult side = solution.Boundaries[place];
            Assert.That(side.Flow,
                Is.EqualTo(MathNet.Numerics.Integrate.GaussLegendre(Flux, 0, 1, 32)).Within(side.FlowError.Value + 1e-14), place);
            Assert.That(side.FlowError, Is.LessThan(1e-2));
        }
    }

    [Test]
    public void FlowsBalanceTheSourceToRoundOff([ValueSource(nameof(Bases))] Basis basis, [Values(0, 7)] double reaction)
    {
        Problem problem =
            Text.Parse(Square + Island + "diffusion = 100;power = 3;[[boundary]];name = 'air';robin = 2;ambient = 20;"
            + "[[boundary]];name = 'base';where = 'y == 0 and x < 0.7';dirichlet = 30;[[boundary]];name = 'sun';where "
            + "= 'y == 1';neumann = 4");
        Solution solution = Solve(problem with { Reaction = reaction }, tolerance: 3e-2, basis);
        Assert.That(solution.Boundaries["sun"].Flow, Is.EqualTo(4).Within(1e-14));
        Assert.That(solution.Boundaries.Values.Sum(side => side.Flow),
            Is.EqualTo(reaction * solution.Integral() - 3).Within(1e-11));
    }

    [Test]
    public void AFloatingBoundaryIsTheLimitOfAGoodConductor([ValueSource(nameof(Bases))] Basis basis)
    {
        Solution stiff = Solve(Text.Parse(Square + Island + "diffusion = 1e7;power = 2;" + Plates), 1e-3, Basis.Polynomials);
        string conductor = ";[[boundary]];name = 'island';on = 'island';floating = true;flow = 2";
        Solution floating = Solve(Text.Parse(Square + Island + "void = true;" + Plates + conductor), 1e-3, basis);
        BoundaryResult island = floating.Boundaries["island"];
        Assert.That(island.Mean, Is.EqualTo(stiff.Regions["island"].Mean).Within(1e-5));
        Assert.That(island.Maximum.Value - island.Minimum.Value, Is.LessThan(1e-9));
        Assert.That(floating.Boundaries["left"].Flow, Is.EqualTo(stiff.Boundaries["left"].Flow).Within(1e-5));
    }

    [Test]
    public void TwoFloatingElectrodesMeasureAResistance([ValueSource(nameof(Bases))] Basis basis)
    {
        Solution solution = Solve(Text.On("square", "diffusion = 4;" + Insulated
            + "[[boundary]];where = 'x == 0';floating = true;flow = 2;[[boundary]];where = 'x == 1';floating = true;flow = -2"),
                1e-6, basis);
        Assert.That(new[] { solution.ValueAt(0, 0.3), solution.ValueAt(1, 0.6) }, Is.EqualTo(new[] { 0.25, -0.25 }).Within(1e-7));
        Assert.That(solution.Energy, Is.EqualTo(2 * 0.5).Within(1e-10));
    }

    [Test]
    public void OneConductorJoinsSeparateParts()
    {
        Solution solution = Text.Parse("boxes = [{ x = [0, 1] }, { x = [2, 5] }];[[boundary]];where = 'x == 5';dirichlet = 8;"
            + "[[boundary]];name = 'wire';where = 'x == 1 or x == 2';floating = true").Solve();
        Assert.That(solution.Boundaries["wire"].Mean, Is.EqualTo(2).Within(1e-9));
    }

    [Test]
    public void TheCouplingMatrixGivesTheFlowsOfAnyValues([Values(0, 3)] double wind)
    {
        Problem problem = Text.Parse(Square + Island + "void = true;" + Plates
            + ";[[boundary]];name = 'air';on = 'island';robin = 3;ambient = 5");
        problem = wind == 0 ? problem : problem with { Convection = [wind, 0] };
        Coupling matrix = problem.Coupling(new() { Tolerance = 1e-2 });
        Solution solution = Solve(problem, 1e-3, Basis.Auto);
        Assert.That(matrix.Names, Is.EqualTo(new[] { "left", "right", "air" }));
        foreach (string row in matrix.Names)
        {
            double error = matrix.Names.Sum(column => matrix.ErrorOf(row, column).Value);
            Assert.That(matrix[row, "right"] + 5 * matrix[row, "air"],
                Is.EqualTo(solution.Boundaries[row].Flow).Within(5 * error));
            Assert.That(matrix.Names.Sum(column => matrix[row, column]), Is.Zero.Within(wind == 0 ? 1e-12 : error));
            Assert.That(error, Is.LessThan(2e-3));
        }

        Assert.That(matrix["left", "air"] == matrix["air", "left"], Is.EqualTo(wind == 0));
    }

    [Test]
    public void AnInterruptedRunHasFlowsWithoutEstimates()
    {
        using var stop = new CancellationTokenSource();
        Problem problem = Text.On("square", "source = 'sin(9*x*y)';" + Plates);
        var control = new SolveControl(new Deadline(null, new CountingClock(), stop.Token)) { Progress = _ => stop.Cancel() };
        Solution solution = problem.SolveUnder(control, new() { Tolerance = 1e-12 });
        Assert.That(solution.Boundaries["left"].Flow, Is.EqualTo(problem.Solve().Boundaries["left"].Flow).Within(1).Percent);
        Assert.That(solution.Boundaries["left"].FlowError, Is.Null);
    }

    [Test]
    public void ARunAtItsLimitHasHonestFlows([ValueSource(nameof(Bases))] Basis basis)
    {
        Problem problem = Text.Parse(Square + Island + "void = true;" + Plates + ";[[boundary]];on = 'island';floating = true");
        Solution solution = problem.Solve(new() { Tolerance = 1e-9, Basis = basis, MaxCoefficients = 3000 });
        BoundaryResult left = solution.Boundaries["left"];
        Assert.That(solution.Status, Is.EqualTo(SolverStatus.CoefficientLimit));
        Assert.That(left.Flow, Is.EqualTo(Solve(problem, 1e-3, Basis.Auto).Boundaries["left"].Flow).Within(left.FlowError.Value));
        Assert.That(left.FlowError, Is.LessThan(0.01));
        Assert.That(problem.Solve(new() { Basis = basis, MaxCoefficients = 100 }).Boundaries["left"].FlowError, Is.Null);
    }

    [Test]
    public void ACoveredConditionDrawsAWarning()
    {
        Solution solution = Text.On("square", "[[boundary]];name = 'lost';where = 'x == 0 and y < 0.5';" + Plates).Solve();
        Assert.That(solution.Warnings,
            Is.EqualTo(new[] { "boundary condition 1 ('lost') has no effect: later ones cover it entirely" }));
        Assert.That(solution.Boundaries["lost"].Area, Is.Zero);
    }

    private static Solution Solve(Problem problem, double tolerance, Basis basis)
    {
        Solution solution = problem.Solve(new() { Tolerance = tolerance, Basis = basis, Threads = 1 });
        Assert.That(solution.Status, Is.EqualTo(SolverStatus.Converged));
        return solution;
    }
}
