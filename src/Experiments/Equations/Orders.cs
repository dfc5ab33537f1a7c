using Frames.Problems;

namespace Frames.Experiments;

/// <summary>Adaptivity keeps the rate of each order at a corner, where uniform refinement has one rate for all.</summary>
internal sealed class Orders() : Experiment("lshape-orders", "Problem B: orders, and the uniform baseline")
{
    public override Report Perform(Laboratory laboratory)
    {
        Example corner = Example.Corner;
        Run Solve(string label, Method method, int order, double tolerance) => laboratory.Solve(
            $"{label}, d = {order}", corner, new SolverOptions { Method = method, Order = order, Tolerance = tolerance });
        Run Default(int order, double tolerance) => Solve("Adaptive", Method.Auto, order, tolerance);
        Run Descent(int order, double tolerance) => Solve("Steepest descent", Method.SteepestDescent, order, tolerance);
        Run[] own = [Default(3, 1e-4), Default(4, 2e-6), Default(5, 2e-7)];
        Run[] papers = [Descent(2, 4e-2), Descent(3, 2e-3), Descent(4, 1e-2)];

        // The plain union makes the stronger baseline: the default frame repeats every level and is coarser at the corner.
        var baseline = new SolverOptions { Method = Method.Uniform, Basis = Basis.Primbs, Order = 3, MaxCoefficients = 300_000 };
        Run uniform = laboratory.Solve("Uniform, d = 3", corner, baseline, UniformRate.OnTheLShape);

        const string Optimal = "reaches rate (d − 1)/2 with splines of order d.";
        return new Report($"{corner.Path} by the default solver with its own frame, by steepest descent with "
            + "Primbs wavelets, and with every Primbs wavelet up to a level.")
        {
            Findings =
            [
                Judge.Reaches(Origin.Theory, $"The default solver {Optimal}", own.Against(Cost.Unknowns)),
                Judge.Reaches(Origin.Theory, $"Steepest descent {Optimal}", papers.Against(Cost.Unknowns)),
                Judge.TendsTo(Origin.Theory, $"Uniform refinement tends to rate {uniform.Theory}.",
                    uniform.Against(Cost.Unknowns)),
            ],
            Exhibits =
            [
                Exhibits.Convergence("default", "Poisson's equation on the L-shape", Cost.Unknowns, [.. own, uniform])
                    with { Caption = "The default solver against uniform refinement." },
                Exhibits.Convergence("descent", "Problem B, Primbs wavelets", Cost.Unknowns, [.. papers, uniform])
                    with { Caption = "Steepest descent against the same uniform refinement." },
            ],
            Runs = [.. own, .. papers, uniform],
        };
    }
}
