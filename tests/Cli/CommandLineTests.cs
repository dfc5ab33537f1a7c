using Frames.Cli;
using Frames.Problems;

namespace Frames.Tests.Cli;

public class CommandLineTests
{
    private const string Square = "boxes = [{ x = [0, 1], y = [0, 1] }]\nsource = 1\n";

    [TestCase("", "command")]
    [TestCase("slove a.toml", "did you mean 'solve'?")]
    [TestCase("solve", "PROBLEM.toml")]
    [TestCase("solve @missing.toml", "@missing.toml: file not found")]
    [TestCase("solve --abstol 1 a.toml", "did you mean '--abs-tol'?")]
    [TestCase("solve a.toml --tol", "--tol")]
    [TestCase("solve a.toml --tol 0", "--tol needs a number greater than 0")]
    [TestCase("solve a.toml --tol NaN", "--tol needs a number greater than 0")]
    [TestCase("solve a.toml --abs-tol 0,01", "with a point")]
    [TestCase("solve a.toml --max-seconds -1", "--max-seconds needs")]
    [TestCase("solve a.toml --order 2.5", "--order needs a whole number")]
    [TestCase("solve a.toml --threads 0", "--threads needs a whole number of at least 1")]
    [TestCase("solve a.toml --basis 1", "auto, primbs, dahmen-schneider, short-support, b-splines")]
    public void BadCommandLineExitsWithTwo(string line, string cause)
    {
        var run = Invocation.Of(line);
        Assert.That((run.Code, run.Output), Is.EqualTo((2, "")));
        Assert.That(run.Error, Does.Contain(cause));
    }

    [Test]
    public void AFullDiskUnderTheOutputExitsWithTwo()
    {
        using var error = new StringWriter();
        using var output = new FullDisk();
        Assert.That(Application.Run(["new"], output, error), Is.EqualTo(2));
        Assert.That(error.ToString(), Does.Contain("no space"));
    }

    [TestCase("--help", "solve")]
    [TestCase("solve --help", "--max-coefficients <N>")]
    [TestCase("--version", @"^frames \d+\.\d+\.\d+\s+portable build(.|\n)*dotnet publish")]
    [TestCase("new --help", "Exit codes")]
    public void HelpAndVersionGoToStandardOutput(string line, string pattern)
    {
        var run = Invocation.Of(line);
        Assert.That((run.Code, run.Error), Is.EqualTo((0, "")));
        Assert.That(run.Output, Does.Match(pattern));
    }

    [Test]
    public void FaultInTheFileIsOneLineWithItsPlace()
    {
        var run = Invocation.Solve(Square + "tolerance = -1", "--json");
        Assert.That((run.Code, run.Output), Is.EqualTo((2, "")));
        Assert.That(run.Error, Does.Match(@"^\S.*\.toml:3:13: 'tolerance' must be greater than 0\s+$"));
    }

    [Test]
    public void FaultFromTheSolverNamesTheFile()
    {
        var run = Invocation.Solve(Square, "--order 99");
        Assert.That((run.Code, run.Output), Is.EqualTo((2, "")));
        Assert.That(run.Error, Does.Match(@"^\S.*\.toml: .+\s+$"));
    }

    [TestCase("", 1.0, 2.0)]
    [TestCase("--tol 0.5", 0.5, null)]
    [TestCase("--abs-tol=1e−3", null, 1e-3)]
    [TestCase("--tol 3 --abs-tol 4", 3.0, 4.0)]
    [SetCulture("de-DE")]
    public void EitherToleranceFlagReplacesBoth(string flags, double? relative, double? absolute) =>
        Assert.That(Options(flags), Is.EqualTo(new SolverOptions { Tolerance = relative, AbsoluteTolerance = absolute }));

    [Test]
    public void EveryFlagReachesTheSolver() => Assert.That(
        Options("--method Steepest-Descent --basis b-splines --order 3 --moments 5 "
            + "--threads 2 --max-seconds 1.5 --max-coefficients 1e6"),
        Is.EqualTo(Options("") with
        {
            Method = Method.SteepestDescent,
            Basis = Basis.BSplines,
            Order = 3,
            Moments = 5,
            Threads = 2,
            MaxSeconds = 1.5,
            MaxCoefficients = 1_000_000,
        }));

    private static SolverOptions Options(string flags)
    {
        var command = new SolveCommand(TextWriter.Null, TextWriter.Null, CancellationToken.None);
        return command.Override(new SolverOptions { Tolerance = 1, AbsoluteTolerance = 2 }, command.Parse($"a.toml {flags}"));
    }

    private sealed class FullDisk : TextWriter
    {
        public override System.Text.Encoding Encoding => System.Text.Encoding.UTF8;

        public override void Write(char value) => throw new IOException("no space");
    }
}
