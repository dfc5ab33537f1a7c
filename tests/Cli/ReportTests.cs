using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Frames.Adaptive;
using Frames.Cli;
using Frames.Plots;
using Frames.Problems;

namespace Frames.Tests.Cli;

[SetCulture("de-DE")]
public class ReportTests
{
    [Test]
    public void JsonHasEveryFieldAtFullPrecision()
    {
        JsonNode expected = JsonNode.Parse("""
            { "status": "coefficient-limit", "method": "steepest-descent", "basis": "dahmen-schneider", "order": 3, "moments": 5,
              "coefficients": 2000, "finest_level": 2, "energy": 0.30000000000000004, "norm": 1.5, "error_estimate": 0.5,
              "true_error": null, "seconds": 0.25, "probes": [{ "at": [0.5, 0.25], "value": 0.16666666666666666 }],
              "minimum": { "at": [], "value": null }, "maximum": { "at": [], "value": null },
              "boundaries": {}, "regions": {}, "neighbourhoods": [], "warnings": [],
              "history": [
                { "coefficients": 1000, "finest_level": 1, "energy": 0.30000000000000004, "norm": 0.75, "error_estimate": null,
                  "true_error": null, "seconds": 0.125, "iterations": 7 },
                { "coefficients": 2000, "finest_level": 2, "energy": 0.30000000000000004, "norm": 1.5, "error_estimate": 0.5,
                  "true_error": null, "seconds": 0.25, "iterations": 7 }] }
            """)!;
        Assert.That(
            JsonNode.Parse(JsonReport.Format(After(steps: 2)))!.ToJsonString(), Is.EqualTo(expected.ToJsonString()));
    }

    [TestCase(1, new[] { 1 })]
    [TestCase(3, new[] { 1, 2, 3 })]
    [TestCase(43, new[] { 1, 4, 7, 10, 13, 16, 19, 22, 25, 28, 31, 34, 37, 40, 43 })]
    public void TableIsThinnedEvenly(int steps, int[] rows) => Assert.That(
        Regex.Matches(TextReport.Format(After(steps)), @"(?m)^ *(\d+) ").Select(row => row.Groups[1].Value),
        Is.EqualTo(rows.Select(row => $"{row}")));

    [Test]
    public void SummaryHasTheVerdictAndTheProbes() => Assert.That(
        TextReport.Format(After(steps: 2)),
        Does.StartWith("Membrane").And.Match("status +coefficient-limit").And.Match(@"error estimate +5\.00e-01")
            .And.Match(@"u\(0\.5, 0\.25\) +0\.166667").And.Not.Contain("true error"));

    private static Outcome After(int steps) => new(
        "Membrane",
        SolverStatus.CoefficientLimit,
        new SolverOptions { Method = Method.SteepestDescent, Basis = Basis.DahmenSchneider, Order = 3, Moments = 5 },
        [
            .. Enumerable.Range(1, steps).Select(i => new SolverStep
            {
                Coefficients = 1000 * i,
                FinestLevel = i,
                Energy = 0.1 + 0.2,
                Norm = 0.75 * i,
                ErrorEstimate = 0.5 / (i - 1),
                Iterations = 7,
                Seconds = i / 8.0,
            }),
        ],
        [([0.5, 0.25], 0.5 / 3)]);
}
