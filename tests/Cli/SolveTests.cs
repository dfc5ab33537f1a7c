using System.Text.Json.Nodes;

namespace Frames.Tests.Cli;

/// <summary>Whole runs, from a file to the printed result.</summary>
public class SolveTests
{
    private const string Square = "boxes = [{ x = [0, 1], y = [0, 1] }]\n";
    private const string Membrane = Square + "source = 1\nprobes = [[0.5, 0.5]]\n";

    [Test]
    public void SquareMatchesItsFourierSeries()
    {
        var run = Invocation.Solve(Membrane, "--json --abs-tol 1e-4");
        JsonNode result = JsonNode.Parse(run.Output)!;
        Assert.That((run.Code, run.Error, (string)result["status"]), Is.EqualTo((0, "", "converged")));
        Assert.That((double)result["energy"], Is.EqualTo(0.0351442537).Within(1e-8));
        Assert.That((double)result["probes"][0]["value"], Is.EqualTo(0.0736713533).Within(1e-5));
    }

    // For u = sin πx, ‖u′‖ = π/√2.
    [Test]
    public void NormIsTheEnergyNormThatTheToleranceRefersTo([Values("auto", "uniform", "steepest-descent")] string method)
    {
        var run = Invocation.Solve("boxes = [{ x = [0, 1] }]\nexact = 'sin(pi*x)'", $"--json --tol 1e-3 --method {method}");
        JsonNode result = JsonNode.Parse(run.Output)!;
        double norm = (double)result["norm"];
        double[] history = [.. result["history"].AsArray().Select(step => (double)step["norm"])];
        Assert.That(norm, Is.EqualTo(Math.PI / Math.Sqrt(2)).Within(0.1).Percent);
        Assert.That((double)result["error_estimate"], Is.LessThanOrEqualTo(1e-3 * norm));
        Assert.That(history[^1], Is.EqualTo(norm));
    }

    [Test]
    public void ExactSolutionSuppliesTheSource()
    {
        var run = Invocation.Solve(Square + "exact = 's * sin(pi*y)'\nprobes = [[0.25, 0.5]]\n[define]\ns = 'sin(2*pi*x)'");
        Assert.That(run.Code, Is.Zero);
        Assert.That(run.Output, Does.Contain("true error").And.Match(@"u\(0\.25, 0\.5\) +(1\.000|0\.999)"));
    }

    [Test]
    public void LimitExitsWithThreeAndStillPrints()
    {
        var run = Invocation.Solve(Membrane, "--json --tol 1e-9 --max-coefficients 500");
        JsonNode result = JsonNode.Parse(run.Output)!;
        Assert.That((run.Code, (string)result["status"]), Is.EqualTo((3, "coefficient-limit")));
        Assert.That((double)result["probes"][0]["value"], Is.EqualTo(0.0736713533).Within(1e-2));
        Assert.That(run.Error, Does.Contain("raise --max-coefficients"));
    }

    [Test]
    public void ARunThatIsStoppedWhileReadingHasEveryField()
    {
        var run = Invocation.Solve(Membrane, "--json --max-seconds 0.5", new CountingClock(readingsPerSecond: 1));
        JsonObject stopped = JsonNode.Parse(run.Output)!.AsObject();
        JsonObject whole = JsonNode.Parse(Invocation.Solve(Membrane, "--json").Output)!.AsObject();
        Assert.That((run.Code, (string)stopped["status"]), Is.EqualTo((3, "time-limit")));
        Assert.That(stopped["error_estimate"], Is.Null);
        Assert.That(stopped.Select(field => field.Key), Is.EqualTo(whole.Select(field => field.Key)));
        Assert.That(run.Error, Does.Contain("while reading"));
    }

    [Test]
    public void SecondsCountTheStepThatWasCutShort()
    {
        var run = Invocation.Solve(Membrane, "--json --threads 1 --tol 1e-12 --max-seconds 1e-5", new CountingClock());
        JsonNode result = JsonNode.Parse(run.Output)!;
        Assert.That((double)result["history"]!.AsArray()[^1]["seconds"], Is.LessThan(1e-5));
        Assert.That((double)result["seconds"], Is.GreaterThanOrEqualTo(1e-5));
    }

    [Test]
    public void CancellingExitsWithThreeAndStillPrints()
    {
        var run = Invocation.Solve(Membrane, "--json --tol 1e-9", new CancellationToken(canceled: true));
        Assert.That((run.Code, (string)JsonNode.Parse(run.Output)!["status"]), Is.EqualTo((3, "cancelled")));
    }

    [Test]
    public void SourceThatIsNotANumberSomewhereIsBadInput()
    {
        var run = Invocation.Solve(Square + "source = 'sqrt(x - 0.5)'", "--json");
        Assert.That((run.Code, run.Output), Is.EqualTo((2, "")));
        Assert.That(run.Error, Does.Contain("source"));
    }
}
