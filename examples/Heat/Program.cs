using Frames;
using Frames.Problems;

// The heat equation on the L-shape, from u = 1 and with cold walls. Implicit Euler solves u - dt·Δu = (the last u).
const double dt = 0.1;
var domain = Domain.FromBoxes(new Box((-1, 0), (-1, 1)), new Box((-1, 1), (-1, 0)));
var step = new Problem(domain) { Diffusion = dt, Reaction = 1, Source = 1 };

Solution? u = null;
for (int n = 1; n <= 12; n++)
{
    u = step.Solve(new SolverOptions { Tolerance = 1e-3, Start = u });
    step = step with { Source = u };
    Console.WriteLine($"t = {n * dt:F2}: {u.Status} with {u.Coefficients} coefficients, heat {u.Integral():G6}");
}
