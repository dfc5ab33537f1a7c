using Frames.Experiments;
using Frames.Plots;
using Frames.Problems;

namespace Frames.Tests.Experiments;

public class JudgeTests
{
    [Test]
    public void TheFitTakesTheLastFactorTenAlone()
    {
        PowerLaw fit = PowerLaw.FitTail([(1, 1e3), (50, 7), (100, 3e-4), (400, 3e-4 / 16), (500, 3e-4 / 25), (1000, 3e-6)]);
        Assert.That((fit.Rate, fit.Factor, fit.From, fit.To), Is.EqualTo((2.0, 3.0, 100.0, 1000.0)).Within(1e-9));
    }

    [Test]
    public void TooFewOrTooClosePointsGiveNoFit()
    {
        Assert.That(PowerLaw.FitTail([(1, 1), (1000, 0.1)]), Is.Null);
        Assert.That(PowerLaw.FitTail([(10, 1), (20, 0.5), (50, 0.2), (99, 0.1)]), Is.Null);
    }

    [TestCase(0.80, false, false)]
    [TestCase(0.90, true, false)]
    [TestCase(1.04, true, true)]
    [TestCase(1.50, true, false)]
    public void VerdictsFollowTheRate(double rate, bool reaches, bool tendsTo)
    {
        Assert.That(Judge.Reaches(Origin.Paper, "", Falling(1), Falling(rate)).Holds, Is.EqualTo(reaches));
        Assert.That(Judge.TendsTo(Origin.Paper, "", Falling(1), Falling(rate)).Holds, Is.EqualTo(tendsTo));
    }

    [Test]
    public void AShortCurveLeavesAClaimOpenUnlessAnotherRefutesIt()
    {
        var stub = new Curve("", [(1, 1)], new Rate(1));
        Assert.That(Judge.Reaches(Origin.Paper, "", stub, Falling(1)).Holds, Is.Null);
        Assert.That(Judge.Reaches(Origin.Paper, "", stub, Falling(0.5)).Holds, Is.False);
        Assert.That(Judge.Reaches(Origin.Paper, "", Falling(0.5) with { Unfinished = true }).Holds, Is.Null);
    }

    [Test]
    public void RunsAreComparedAtEqualError()
    {
        // The cubic run goes much further, and ends with more unknowns.
        var laboratory = new Laboratory(TextWriter.Null, default);
        Run linear = laboratory.Solve("", Example.Interval, new SolverOptions { Order = 2, Tolerance = 3e-2 });
        Run cubic = laboratory.Solve("", Example.Interval, new SolverOptions { Order = 4, Tolerance = 1e-6 });
        Assert.That(cubic.Solution.Coefficients, Is.GreaterThan(linear.Solution.Coefficients));
        Assert.That(Judge.Cheaper(Origin.Paper, "", cubic, linear, Cost.Unknowns).Holds, Is.True);
        Assert.That(Judge.Cheaper(Origin.Paper, "", linear, cubic, Cost.Unknowns).Holds, Is.False);
    }

    private static Curve Falling(double rate) =>
        new("", [.. new double[] { 10, 40, 160, 640 }.Select(n => (n, Math.Pow(n, -rate)))], new Rate(1));
}
