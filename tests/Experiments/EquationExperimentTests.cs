using System.Xml.Linq;
using Frames.Experiments;
using Frames.Problems;

namespace Frames.Tests.Experiments;

/// <summary>Small versions of the experiments. Claims about time are left out, since they depend on the machine.</summary>
public class EquationExperimentTests
{
    private static IEnumerable<TestCaseData> KnownNorms =>
    [
        new TestCaseData(Example.Interval, 7.4460866, 1e-7).SetArgDisplayNames("A"),
        new TestCaseData(Example.Corner, 1.6554264854, 1e-8).SetArgDisplayNames("B"),
        new TestCaseData(Example.PlateCorner, 80.698147588, 1e-6).SetArgDisplayNames("C"),
    ];

    [TestCaseSource(nameof(KnownNorms))]
    public void TheExampleFilesStateThePapersProblems(object example, double norm, double accuracy)
    {
        // The energy lacks exactly the squared error, but only if the load belongs to the exact solution.
        Solution solution = ((Example)example).Problem.Solve(new SolverOptions { Tolerance = 1e-2 });
        Assert.That(Math.Sqrt(solution.Energy.Value + Math.Pow(solution.TrueError.Value, 2)), Is.EqualTo(norm).Within(accuracy));
    }

    [Test]
    public void EverySchemeMeetsItsToleranceAndThePoorStepTakesLonger()
    {
        Report report = Perform(new Schemes("", Example.Interval, order: 2, moments: 2, tolerance: 5e-2));
        int Iterations(string label) =>
            report.Runs.Single(run => run.Label == label).Solution.History.Sum(step => step.Iterations);
        Assert.That(report.Runs.Select(run => run.Error), Has.Exactly(5).LessThan(5e-2 * 7.45));
        Assert.That(Iterations("Richardson, poor step"), Is.GreaterThan(1.5 * Iterations("Richardson")));
    }

    [Test]
    public void PrimbsNeedsFewerUnknownsOnTheInterval() =>
        Assert.That(Verdicts(Perform(new Bases("", Example.Interval, tolerance: 3e-3)), "fewer unknowns"), Is.EqualTo([true]));

    [Test]
    public void TheElementsFormATreeAroundThePointLoad() =>
        Assert.That(Verdicts(Perform(new IntervalElements(tolerance: 1e-2)), "tree"), Is.EqualTo([true, true]));

    [Test]
    public void SteepestDescentHasTwinsAndSchwarzHasNot()
    {
        Report report = Perform(new Overlap(tolerance: 0.1));
        Assert.That(report.Findings.Take(2).Select(finding => finding.Holds), Is.All.True);
    }

    [Test]
    public void PointwiseErrorsFall()
    {
        Report report = Perform(new Iterates(Basis.Primbs, moments: 3, tolerances: [0.5, 0.05]));
        Assert.That(Verdicts(report, "pointwise"), Is.EqualTo([true]));

        // Three quarters of the raster: nothing is drawn in the missing corner.
        Assert.That(report.Exhibits.Select(exhibit => exhibit.Data.Rows.Count()), Has.Exactly(4).EqualTo(3 * 64 * 64));
    }

    [Test]
    public void UniformRefinementTendsToOneThird()
    {
        Report report = Perform(new UniformRate(), maxCoefficients: 70_000);
        Assert.That(report.Runs[1].Against(Cost.Unknowns).Fit.Rate, Is.EqualTo(1.0 / 3).Within(0.02));
        Assert.That(Verdicts(report, "Adaptive"), Is.EqualTo([true]));
    }

    [Test]
    public void ThePlateReachesItsRates()
    {
        Report report = Perform(new Plate("", Example.Plate, cubicTolerance: 1e-3), maxCoefficients: 50_000);
        Assert.That(Verdicts(report, "rate"), Is.EqualTo([true, true]));
    }

    [Test]
    public void TheTableOfConditionNumbersHasEachInItsColumn()
    {
        Table table = Perform(new ConditionNumbers()).Exhibits.Single().Data;
        object Poisson(int order) => table.Rows.First(row => row[0].Equals("Primbs") && row[1].Equals(order))[4];
        Assert.That(table.Headings[4], Is.EqualTo("Poisson"));
        Assert.That(new[] { Poisson(2), Poisson(3) }, Is.EqualTo(new[] { 32.6, 12.9 }).Within(2).Percent);
    }

    /// <summary>Performs it without a time limit, and checks that its plots are well-formed.</summary>
    private static Report Perform(Experiment experiment, long? maxCoefficients = null)
    {
        var laboratory = new Laboratory(TextWriter.Null, default)
        {
            MaxSeconds = double.PositiveInfinity,
            MaxCoefficients = maxCoefficients,
        };
        Report report = experiment.Perform(laboratory);
        foreach (string svg in report.Exhibits.Select(exhibit => exhibit.Svg).OfType<string>())
            Assert.That(XDocument.Parse(svg).Root.Name, Is.EqualTo(XName.Get("svg", "http://www.w3.org/2000/svg")));
        return report;
    }

    private static IEnumerable<bool?> Verdicts(Report report, string word) =>
        report.Findings.Where(finding => finding.Claim.Contains(word)).Select(finding => finding.Holds);
}
