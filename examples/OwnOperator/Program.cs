// The papers' schemes on an operator that has nothing to do with frames: dotnet run --project examples/OwnOperator
using Frames.Adaptive;
using OwnOperator;

var equation = new WienerHopf(q: 0.5);
Scheme[] schemes = [new SteepestDescent(), new Richardson { Theta = 2.0 / 7 }, new RichardsonStevenson()];
foreach (Scheme scheme in schemes)
{
    SchemeResult<Dictionary<int, double>> result = scheme.Solve(equation, tolerance: 1e-4);
    Console.WriteLine(
        $"{scheme.GetType().Name}: {result.Status}, {result.Solution.Count} entries, "
        + $"error {equation.Error(result.Solution):0.0e0} ≤ {result.ErrorBound:0.0e0}");
}
