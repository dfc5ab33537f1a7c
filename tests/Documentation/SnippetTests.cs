using Frames.Adaptive;
using Frames.Plots;
using Frames.Problems;
using Frames.Recovery;
using Frames.Wavelets;

namespace Frames.Tests.Documentation;

/// <summary>Runs the manual's fragments of C# that no example program holds.</summary>
[NonParallelizable]
public class SnippetTests
{
    [Test]
    public void Bases()
    {
        BiorthogonalBasis basis = IntervalBasis.Primbs(order: 3, moments: 3, leftBoundaryOrder: 1, rightBoundaryOrder: 1);
        double slope = basis.EvaluateWavelet(cells: 8, index: 0, x: 0.1, derivative: 1);
        double kappa = basis.ConditionNumber(cells: 8, levels: 5, derivative: 1);   // 12.85
        double rise = basis.EvaluateWavelet(8, 0, 0.101, 0) - basis.EvaluateWavelet(8, 0, 0.099, 0);
        Assert.That(slope, Is.EqualTo(rise / 0.002).Within(1e-8));
        Assert.That(kappa, Is.EqualTo(12.85).Within(0.005));
    }

    [Test]
    public void Recovery()
    {
        ILinearOperator a = LinearOperator.Dense(new[,] { { 1, 0.5, 2 }, { 0, 1, -1 } });   // or Sparse, or MatrixFree
        RecoveryResult u = SparseRecovery.Penalised(a, [3, 1], alpha: 0.1);
        Console.WriteLine($"{u.Status}: {string.Join(", ", u.Solution)}");

        // The normal equations of the last two columns, whose right side α lowers.
        Assert.That(u.Solution, Is.EqualTo([0, 1.92, 0.98]).Within(1e-6));
    }

    [Test]
    public void Routines()
    {
        var problem = new Problem(Shapes.Named("two intervals")) { Source = 1 };
        FrameOperator g = problem.Discretise(new SolverOptions { Basis = Basis.Primbs, Order = 3 });
        FrameCoefficients f = g.Rhs(1e-3);          // within 1e-3 of f, in ℓ₂
        FrameCoefficients z = g.Apply(f, 1e-3);     // within 1e-3 of G f
        FrameCoefficients w = g.Coarse(z, 1e-2);    // within 1e-2 of z, at most twice the fewest entries
        FrameCoefficients lost = g.Add(z, -1, w);
        Assert.That(g.Dot(lost, lost), Is.InRange(1e-10, 1e-4));
    }

    [Test]
    public void Dual()
    {
        Domain domain = Shapes.Named("interval");
        FrameOperator gram = new Problem(domain).Discretise();
        FrameCoefficients element = gram.Elements().First(e => e.Entries().Single().IsWavelet(0));
        FrameCoefficients dual = CanonicalDual.Of(gram, element, tolerance: 1e-2).Solution;
        Console.WriteLine(dual.ValueAt(0.5));
        Assert.That(gram.Dot(element, gram.Apply(dual, 1e-3)), Is.EqualTo(1).Within(2e-2));
    }

    [Test]
    public void Drawing()
    {
        using var folder = new TemporaryFolder();
        File.WriteAllText(folder["cube.toml"], "boxes = [{ x = [0, 1], y = [0, 1], z = [0, 1] }]\nsource = 1\ntolerance = 0.1");
        var problem = new Problem(Shapes.Named("L")) { Source = 1 };
        Solution u = problem.Solve(new SolverOptions { Tolerance = 1e-2 });
        string start = Environment.CurrentDirectory;
        Environment.CurrentDirectory = folder["."];
        try
        {
            new SolutionPicture(u) { Title = "Temperature" }.Save("u.png");
            new SolutionReport(problem, u) { Title = "A heated plate" }.Save("report.html");

            var file = ProblemFile.Load("cube.toml");
            Solution solution = file.Problem.Solve(file.Options);
            byte[] png = new SolutionPicture(solution) { Title = file.Title, Slice = Slice.Z(0.25) }.ToPng();
            string html = new SolutionReport(file, solution) { ProblemName = "cube.toml" }.ToHtml();

            Assert.That(folder.Names, Is.EquivalentTo(new[] { "cube.toml", "u.png", "report.html" }));
            Assert.That(png[1..4], Is.EqualTo("PNG"u8.ToArray()));
            Assert.That(html, Does.Contain("<h1>cube.toml</h1>"));
        }
        finally
        {
            Environment.CurrentDirectory = start;
        }
    }

    [Test]
    public void Embedding()
    {
        string output = Examples.Run("Embedding");
        string value = output.Split("u(0.5, 0.5) = ")[1][..6];
        Assert.That(output, Does.Contain($"finer {value}, again {value}").And.Contain("next Converged"));
    }
}
