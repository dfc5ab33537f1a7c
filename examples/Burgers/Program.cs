// Steady Burgers, −u″ + u u′ = f on (0, 1) with u = 0 at both ends: dotnet run -c Release --project examples/Burgers
using Frames;
using Frames.Adaptive;
using Frames.Problems;

var domain = Domain.FromPatches(new Box((0, 2 / 3.0)), new Box((1 / 3.0, 1)));
foreach (double m in new[] { 0.25, 2, 40 })
{
    // The source for which u = m sin πx.
    Field f = Field.From(x => m * Math.PI * Math.Sin(Math.PI * x) * (Math.PI + m * Math.Cos(Math.PI * x)));
    FrameOperator linear = new Problem(domain) { Source = f }.Discretise();

    // |∫ u w′ v| ≤ ‖u′‖ ‖w′‖ ‖v′‖ / 2π. Without a bound there is no certificate.
    var convection = new FrameQuadratic(linear, [new ProductTerm(1, First: [0], Second: [1], Test: [0])], bound: 0.5 / Math.PI);

    FixedPointResult<FrameCoefficients> u = new FixedPoint().Solve(linear, convection, tolerance: 1e-3 * m);
    string verdict = u.Certificate is Certificate proof
        ? $"certified with q = {proof.Smallness:0.00}, error below {u.Error:0.0e0}"
        : $"not certified, error about {u.Error:0.0e0}";
    string values = $"{verdict}, {u.Solution.Count} entries, u(0.5) = {u.Solution.ValueAt(0.5):0.0000}";
    Console.WriteLine($"m = {m}: {u.Status}, {(u.Status == SolverStatus.Converged ? values : "so the data are too large")}");
}
