using Frames.Problems;

namespace Frames.Experiments;

/// <summary>Pictures of steepest descent's iterates on the L-shape, and of what they still lack.</summary>
internal sealed class Iterates(Basis basis, int moments, double[] tolerances)
    : Experiment("lshape-iterates", "Problem B: iterates and their pointwise errors")
{
    public override Report Perform(Laboratory laboratory)
    {
        var options = new SolverOptions { Basis = basis, Order = 3, Moments = moments };
        Run[] runs = [.. tolerances.Select(tolerance => laboratory.Solve(
            $"Tolerance {tolerance}", Example.Corner, options with { Method = Method.SteepestDescent, Tolerance = tolerance }))];
        Run reference = laboratory.Solve("Reference", Example.Corner, new SolverOptions { Tolerance = tolerances.Min() / 1000 });

        Domain domain = Example.Corner.Problem.Domain;
        Raster[] values = [.. runs.Select(run => new Raster(domain, (x, y) => run.Solution.ValueAt(x, y)))];
        Raster[] errors =
            [.. runs.Select(run => new Raster(domain, (x, y) => reference.Solution.ValueAt(x, y) - run.Solution.ValueAt(x, y)))];
        double[] all = [.. values.SelectMany(raster => raster.Samples).Select(sample => sample.Value)];

        string Title(int i) => $"{runs[i].Solution.Coefficients} elements";
        Exhibit Iterate(int i) => Picture($"{i + 1}", $"Iterate with energy-norm error {runs[i].Error:g2}.",
            "value", values[i], DomainPlot.Values(Title(i), "u_{N}", values[i], all.Min(), all.Max()));
        Exhibit Error(int i) => Picture($"{i + 1}-error", $"Its pointwise error, at most {errors[i].Largest:g2} on this grid.",
            "error", errors[i], DomainPlot.Deviations(Title(i), "u − u_{N}", errors[i]));

        // Three to a row, each error below its iterate.
        IEnumerable<int[]> rows = Enumerable.Range(0, runs.Length).Chunk(3);

        return new Report($"Steepest descent on {Example.Corner.Path} with {Names.OfBasis(options)} wavelets, stopped at "
            + "several tolerances. The papers show iterates with 167 to 4648 elements. In the pointwise errors, a solution with "
            + $"energy-norm error {reference.Error:0.0e0} stands for u.")
        {
            Findings = [Falling(runs, errors)],
            Exhibits = [.. rows.SelectMany(row => row.Select(Iterate).Concat(row.Select(Error)))],
            Runs = [.. runs, reference],
        };
    }

    private static Finding Falling(Run[] runs, Raster[] errors) => new(
        Origin.Paper,
        "The pointwise error falls as elements are added.",
        string.Join('\n', runs.Zip(errors, (run, error) => $"{run.Solution.Coefficients} elements: {error.Largest:g2}")),
        runs[^1].Solution.Coefficients > runs[0].Solution.Coefficients
            ? errors[^1].Largest <= Judge.Lead * errors[0].Largest : null);

    private static Exhibit Picture(string name, string caption, string quantity, Raster raster, string svg)
    {
        var data = new Table(
            ["x", "y", quantity], raster.Samples.Select(sample => new object?[] { sample.X, sample.Y, (float)sample.Value }));
        return new Exhibit(name, caption, data, svg) { Small = true };
    }
}
