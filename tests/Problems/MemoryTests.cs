using System.Diagnostics;
using System.Text.Json;
using Frames.Adaptive;
using Frames.Plots;
using Frames.Problems;

namespace Frames.Tests.Problems;

/// <summary>Running out of memory ends a solve with a status and the best result.</summary>
public class MemoryTests
{
    private const string Sink = """
        boxes = [{ x = [0, 2], y = [0, 1], z = [0, 1] }, { x = [0, 1], y = [0, 1], z = [0, 2] }]
        source = 1
        [[boundary]]
        name = "wall"
        dirichlet = 0
        """;

    [TestCase(Method.Auto, Basis.BSplines)]
    [TestCase(Method.Auto, Basis.Polynomials)]
    [TestCase(Method.SteepestDescent, Basis.Primbs)]
    public void FailedAllocationLeavesAWholeStep(Method method, Basis basis)
    {
        var problem = new Problem(Shapes.LShape) { Source = 1 };
        var options = new SolverOptions { Method = method, Basis = basis, Tolerance = 1e-9 };
        List<SolverStep> steps = [];
        Solution u = problem.Solve(options, step =>
        {
            steps.Add(step);
            if (steps.Count == 3)
                throw new AggregateException(new InsufficientMemoryException());
        });

        Assert.That(u.Status, Is.EqualTo(SolverStatus.MemoryLimit));
        Assert.That(u.History, Is.Not.Empty.And.EqualTo(steps.Take(u.History.Count)));

        // With f = 1 the energy is 2∫u − a(u, u), which ties the function to its step.
        Assert.That(2 * u.Integral() - u.Norm * u.Norm, Is.EqualTo(u.Energy).Within(1e-8));
        Assert.That(u.Elements.Count(), Is.EqualTo(u.Coefficients));
    }

    [Test]
    public void FailedSetUpLeavesABlankResultThatCanBeDrawn()
    {
        // The slice is narrower than the box around the domain.
        var domain = Domain.FromBoxes(new Box((0, 3), (0, 3), (0, 1)), new Box((1, 2), (1, 2), (0, 2)));
        var problem = new Problem(domain) { Source = Field.From((_, _, _) => throw new InsufficientMemoryException()) };
        Solution u = problem.Solve();
        Assert.That((u.Status, u.Coefficients), Is.EqualTo((SolverStatus.MemoryLimit, 0)));
        Assert.That(new SolutionReport(problem, u) { Slice = Slice.Z(1.5) }.ToHtml(), Does.Contain("memory ran short"));
    }

    /// <summary>
    /// Without the flag the default limit on coefficients ends the run, and with it an allocation fails. The range of regions
    /// is what <c>ulimit -v</c> bounds.
    /// </summary>
    [TestCase("DOTNET_GCHeapHardLimit", 64, "")]
    [TestCase("DOTNET_GCHeapHardLimit", 64, "--max-coefficients 100000000")]
    [TestCase("DOTNET_GCRegionRange", 200, "")]
    [Platform("Linux")]
    public void CommandUnderAHeapLimitPrintsAndWritesItsBestResult(string limit, int mebibytes, string flags)
    {
        using var folder = new TemporaryFolder();
        File.WriteAllText(folder["p.toml"], Sink);
        string command = Path.Combine(AppContext.BaseDirectory, "frames.dll");
        string arguments = $"\"{command}\" solve p.toml --tol 1e-10 --json --quiet --threads 2 --out u.vtu {flags}";
        var start = new ProcessStartInfo(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", arguments)
        {
            WorkingDirectory = folder[""],
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { [limit] = $"{mebibytes << 20:x}" },
        };
        using Process process = Process.Start(start)!;
        string output = process.StandardOutput.ReadToEnd(), error = process.StandardError.ReadToEnd();
        process.WaitForExit();

        Assert.That(process.ExitCode, Is.EqualTo(3), error);
        Assert.That(error, Does.Contain($"memory ran short, with {mebibytes} MiB"));
        Assert.That(folder.Names, Is.EquivalentTo(new[] { "p.toml", "u.vtu" }));
        JsonElement result = JsonElement.Parse(output);
        Assert.That(result.GetProperty("status").GetString(), Is.EqualTo("memory-limit"));
        Assert.That(result.GetProperty("error_estimate").GetDouble(), Is.LessThan(0.01 * result.GetProperty("norm").GetDouble()));

        // All that the source gives, the domain's volume, leaves through the wall.
        double flow = result.GetProperty("boundaries").GetProperty("wall").GetProperty("flow").GetDouble();
        Assert.That(flow, Is.EqualTo(-3).Within(0.1));
    }
}
