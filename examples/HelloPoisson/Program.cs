using Frames;
using Frames.Problems;

// -Δu = sin(3x)·exp(y) on the L-shape, with u = 0 on the boundary.
var domain = Domain.FromBoxes(new Box((-1, 0), (-1, 1)), new Box((-1, 1), (-1, 0)));
var problem = new Problem(domain) { Source = Field.From((x, y) => Math.Sin(3 * x) * Math.Exp(y)) };

Solution u = problem.Solve(new SolverOptions { Tolerance = 1e-6 });

Console.WriteLine($"{u.Status} with {u.Coefficients} coefficients, error below {u.ErrorEstimate:E1}");
Console.WriteLine($"u(-0.5, -0.5) = {u.ValueAt(-0.5, -0.5):F6}");
