using Frames;
using Frames.Problems;

// The snippets of docs/library.md and docs/regions.md.
var domain = Domain.FromBoxes(new Box((0, 2), (0, 1)), new Box((0, 1), (1, 2)));
var problem = new Problem(domain)
{
    Source = Formula.Parse("exp(-x*y)"),
    Diffusion = Field.From((x, y) => 1 + x * y),
    Boundary = [new BoundaryCondition { Where = Formula.Parse("x == 2"), Neumann = 0.5 }],
};
Solution u = problem.Solve(new SolverOptions { Tolerance = 1e-3 }, step => Console.WriteLine(step.ErrorEstimate));

double[] points = [0.5, 0.5, 1.5, 0.25], values = new double[2], gradients = new double[4];
u.Evaluate(points, values, gradients);
double mean = u.Integral() / 3, squared = u.Integrate((x, value, gradient) => value * value);

Solution finer = problem.Solve(new SolverOptions { Tolerance = 1e-4, Start = u });
Solution next = (problem with { Source = Field.From((x, y) => Math.Exp(u.ValueAt(x, y))) }).Solve(new() { Start = u });

FiniteSection section = problem.SectionOn(u);
double[] coefficients = [.. section.Elements.Select(element => element.Coefficient)], product = new double[section.Size];
section.Apply(coefficients, product);
double residual = section.Load.Zip(product, (f, gu) => Math.Abs(f - gu)).Max();
Solution again = section.ToSolution(coefficients);

Console.WriteLine($"u(0.5, 0.5) = {values[0]:F4}, finer {finer.ValueAt(0.5, 0.5):F4}, again {again.ValueAt(0.5, 0.5):F4}");
Console.WriteLine($"mean {mean:F4}, L2 norm {Math.Sqrt(squared):F4}, residual {residual:E1}, next {next.Status}");

var wall = Problem.FromRegions(
    new Region { Name = "brick", X = (0, 0.2), Y = (0, 1), Diffusion = 0.8 },
    new Region { Name = "wool", X = (0.2, 0.3), Y = (0, 1), Diffusion = 0.04 }) with
{
    Boundary =
    [
        new() { Neumann = 0 },
        new() { Name = "inside", Where = Formula.Parse("x == 0"), Robin = 8, Ambient = 20 },
        new() { Name = "outside", Where = Formula.Parse("x == 0.3"), Robin = 25, Ambient = 0 },
    ],
};
Solution t = wall.Solve();
double loss = t.Boundaries["inside"].Flow!.Value, coldest = t.Regions["brick"].Minimum.Value;
double conductance = -wall.Coupling()["inside", "outside"];
Console.WriteLine($"the wall loses {loss:F4} W/m at {conductance:F4} W/(m K); the brick is above {coldest:F2}");
