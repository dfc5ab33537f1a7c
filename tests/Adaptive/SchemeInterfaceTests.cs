using Frames.Adaptive;
using Frames.Problems;
using OwnOperator;

namespace Frames.Tests.Adaptive;

/// <summary>The schemes through their public interface, where the tolerance is one on the coefficients.</summary>
public class SchemeInterfaceTests
{
    private static readonly Scheme[] Schemes =
    [
        new SteepestDescent(),
        new SteepestDescent { Mu = 1.0001, Beta = 0.9, Delta = 1 },
        new Richardson(),
        new Richardson { Theta = 2.0 / 7 },
        new RichardsonStevenson { Theta = 0.3 },
    ];

    [Test]
    public void EveryIterateKeepsItsBound([ValueSource(nameof(Schemes))] Scheme scheme)
    {
        var equation = new WienerHopf(q: 0.5);
        var result = scheme.Solve(equation, 1e-3, (w, bound) => Assert.That(equation.Error(w), Is.LessThan(bound)));
        Assert.That(result.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(equation.Error(result.Solution), Is.LessThan(1e-3));
    }

    [Test]
    public void CancellingEndsASolve()
    {
        using var source = new CancellationTokenSource();
        Dictionary<int, double> reported = null;
        var result = new Richardson().Solve(new WienerHopf(q: 0.5), 1e-9, (w, _) =>
        {
            reported = w;
            source.Cancel();
        }, source.Token);
        Assert.That(result.Status, Is.EqualTo(SolverStatus.Cancelled));
        Assert.That(result.Solution, Is.SameAs(reported));
    }

    [Test]
    public void SchwarzNeedsPatches() =>
        Assert.Throws<ProblemException>(() => new Schwarz().Solve(new WienerHopf(q: 0.5), 1e-3));

    [Test]
    public void SchwarzDoesNotRepresentTheOverlapTwice()
    {
        FrameOperator g = new Problem(Shapes.Named("two intervals")) { Exact = Formula.Parse("sin(3*pi*x)") }.Discretise();
        long FirstPatchInOverlap(Scheme scheme)
        {
            FrameCoefficients w = scheme.Solve(g, 0.1).Solution;
            Assert.That(w.ValueAt(0.5), Is.EqualTo(-1).Within(0.01));
            IndexSet inSecond = w.Vector.Set.Without(((IPatchedOperator<FrameCoefficients>)g).Outside(w, 1).Vector.Set);
            return inSecond.Blocks.Select((block, i) => block.Patch.Id == 0 ? inSecond.Masks[i].Count : 0).Sum();
        }

        Assert.That(FirstPatchInOverlap(new Schwarz()), Is.Zero);
        Assert.That(FirstPatchInOverlap(new SteepestDescent()), Is.GreaterThan(5));
    }

    [Test]
    public void SchwarzLeavesNoKinkToCancelAlongAnInnerSide()
    {
        // A kink would take twice as many elements on each level as on the one before. The corner takes the same number.
        Solution u = new Problem(Shapes.LShape) { Source = 1 }.Solve(new() { Method = Method.Schwarz, Tolerance = 1e-2 });
        Assert.That(u.Elements.Where(e => e.Level > 6).CountBy(e => e.Level).Max(level => level.Value), Is.LessThan(100));
    }

    [Test, NonParallelizable]
    public void TheExampleRuns()
    {
        TextWriter console = Console.Out;
        using var output = new StringWriter();
        try
        {
            Console.SetOut(output);
            typeof(WienerHopf).Assembly.EntryPoint.Invoke(null, [Array.Empty<string>()]);
        }
        finally
        {
            Console.SetOut(console);
        }

        string[] lines = output.ToString().Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.That(lines, Has.Length.EqualTo(3).And.All.Contains("Converged"));
    }
}
