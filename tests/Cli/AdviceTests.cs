using System.Text.RegularExpressions;

namespace Frames.Tests.Cli;

[Parallelizable(ParallelScope.All)]
public class AdviceTests
{
    private const string Line = "boxes = [{ x = [0, 1] }]\n", Square = "boxes = [{ x = [0, 1], y = [0, 1] }]\n";

    [TestCase(Line + "source = 1\nreaction = '-pi^2'", "", "lies at an eigenvalue")]
    [TestCase(Line + "source = 1\nconvection = [60]\nboundary = [{ where = 'x == 0', neumann = 0 }]", "", "flow enters")]
    [TestCase(Line + "source = 'abs(x - 0.3)^-1.2'", "", "cannot resolve the source near (0.3)")]
    [TestCase(Square + "source = 'x'\ndiffusion = 'if((x < 0.5) == (y < 0.5), 1e5, 1)'", "", "too singular near (0.5, 0.5)")]
    [TestCase(Square + "source = 1\ndiffusion = 'if(x + y < 0.7, 9, 1)'", "--max-coefficients 500", "the diffusion jumps along")]
    public void AStopNamesItsCause(string problem, string flags, string cause)
    {
        Invocation run = Invocation.Solve(problem, flags);
        Assert.That(run.Code, Is.EqualTo(3));
        Assert.That(run.Error, Does.Contain(cause));
    }

    [TestCase("--tol 1e-14", "")]
    [TestCase("--tol 1e-9", "--order 3 --max-coefficients 300")]
    public void TheToleranceThatItSuggestsIsMet(string tolerance, string flags)
    {
        const string Problem = Line + "source = 'sin(9*x)'";
        string suggested = Regex.Match(Invocation.Solve(Problem, $"{tolerance} {flags}").Error, @"tolerance to (\S+)")
            .Groups[1].Value;
        Assert.That(Invocation.Solve(Problem, $"--tol {suggested} {flags}").Code, Is.Zero);
    }

    [Test]
    public void NoToleranceIsSuggestedForAWorthlessResult() =>
        Assert.That(Invocation.Solve(Line + "source = 'x^-2'", "").Error,
            Does.Contain("stopped short").And.Not.Contain("loosen"));
}
