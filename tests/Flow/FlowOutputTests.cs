using System.Globalization;
using System.Reflection;
using System.Xml.Linq;
using Frames.Experiments;
using Frames.Problems;

namespace Frames.Tests.Flow;

/// <summary>The files of a flow, the experiment and the example.</summary>
public class FlowOutputTests
{
    [Test]
    public void FilesHoldTheVelocity()
    {
        using var folder = new TemporaryFolder();
        Solution flow = FlowTests.Known("square", 1, "(x * (1 - x) * y * (1 - y))^2").Solve();
        flow.Save(folder["v.csv"]);
        flow.Save(folder["v.vtu"]);

        string[] rows = File.ReadAllLines(folder["v.csv"]);
        Assert.That(rows[0], Is.EqualTo("x,y,velocity_x,velocity_y,stream_function,vorticity,level"));
        static (double F, double Slope, double Bend) Along(double t) =>
            (Math.Pow(t - t * t, 2), 2 * (t - t * t) * (1 - 2 * t), 2 - 12 * t + 12 * t * t);
        foreach (string line in rows.Skip(1).Where((_, i) => i % 97 == 0))
        {
            double[] row = [.. line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
            var (x, y) = (Along(row[0]), Along(row[1]));
            double[] exact = [x.F * y.Slope, -x.Slope * y.F, x.F * y.F, -x.Bend * y.F - x.F * y.Bend];
            Assert.That(row[2..6], Is.EqualTo(exact).Within(1e-5));
        }

        XElement points = XDocument.Load(folder["v.vtu"]).Descendants("PointData").Single();
        Assert.That(((string)points.Attribute("Vectors"), (string)points.Attribute("Scalars")),
            Is.EqualTo(("velocity", "stream_function")));
    }

    [Test]
    public void SmallExperimentKeepsItsBoundsAndDraws()
    {
        var laboratory = new Laboratory(TextWriter.Null, default) { MaxSeconds = double.PositiveInfinity };
        Report report = new Nonlinear(coarseness: 300).Perform(laboratory);
        Assert.That((report.Findings[1].Holds, report.Findings[3].Holds), Is.EqualTo((true, true)));
        Assert.That(report.Exhibits.Select(exhibit => XDocument.Parse(exhibit.Svg).Root.Name.LocalName), Is.All.EqualTo("svg"));
    }

    [Test]
    [NonParallelizable]
    public void BurgersExampleShowsAllThreeEndings()
    {
        using var output = new StringWriter();
        TextWriter console = Console.Out;
        Console.SetOut(output);
        try
        {
            Assembly.Load("Burgers").EntryPoint.Invoke(null, [Array.Empty<string>()]);
        }
        finally
        {
            Console.SetOut(console);
        }

        Assert.That(output.ToString(),
            Does.Match(@"(?s)Converged, certified.*= 0.25.*Converged, not certified.*= (2.00|1.99).*Diverged"));
    }
}
