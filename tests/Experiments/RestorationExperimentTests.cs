using System.Numerics;
using System.Xml.Linq;
using Frames.Experiments;

namespace Frames.Tests.Experiments;

/// <summary>Small versions of the experiments on decomposition, joint sparsity and images.</summary>
public class RestorationExperimentTests
{
    [Test]
    public void DecompositionSavesWork() =>
        Assert.That(Verdicts(new DecomposedThresholding(trials: 5, mostSubspaces: 4, sweeps: 15))[..3], Is.All.True);

    [Test]
    public void SweepsStallAndTheFinishRepairsThat() =>
        Assert.That(Verdicts(new VariationAcrossBorders(side: 20))[1..], Is.All.True);

    [Test]
    public void CouplingTheChannelsSharpensColours()
    {
        double[] errors = [.. Perform(new ColourUpsampling(side: 32)).Exhibits.Single(exhibit => exhibit.Name == "fixed")
            .Data.Rows.GroupBy(row => row[0]).Select(rows => (double)rows.Last()[2])];
        Assert.That(errors[1..], Has.Exactly(2).LessThan(errors[0]));
    }

    [Test]
    public void RecolouringFindsTheGreyMap() => Assert.That(Verdicts(new SparseColours(side: 64))[^1], Is.True);

    [Test]
    public void SparseCurrentsAreSharper() => Assert.That(Verdicts(new Magnetoencephalography())[0], Is.True);

    [Test]
    public void TheKernelIsTheRadialFieldAndRadialCurrentsAreSilent()
    {
        (Vector3 sensor, Vector3 y, Vector3 current) = (new(0.6f, 0, 0.8f), new(0.1f, 0.4f, 0.3f), new(1, 2, -1));
        Vector3 field = Vector3.Cross(current, sensor - y) / MathF.Pow(Vector3.Distance(sensor, y), 3);
        Vector3 kernel = Magnetoencephalography.Kernel(sensor, y);
        Assert.That(Vector3.Dot(kernel, current), Is.EqualTo(Vector3.Dot(field, sensor)).Within(1e-5));
        Assert.That(Vector3.Dot(kernel, y), Is.Zero.Within(1e-6));
    }

    private static bool?[] Verdicts(Experiment experiment) => [.. Perform(experiment).Findings.Select(finding => finding.Holds)];

    private static Report Perform(Experiment experiment)
    {
        Report report = experiment.Perform(new Laboratory(TextWriter.Null, CancellationToken.None));
        Assert.That(report.Exhibits.Select(exhibit => XElement.Parse(exhibit.Svg).Name.LocalName), Is.All.EqualTo("svg"));
        return report;
    }
}
