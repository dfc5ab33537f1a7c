using System.Runtime.CompilerServices;
using Frames.Adaptive;
using Frames.Problems;

namespace Frames.Tests.Problems;

/// <summary>A solution must not keep alive those that its problem was made of, or a loop would grow without end.</summary>
public class PicardLoopTests
{
    private static readonly Problem First = new(Shapes.Named("square")) { Source = 1, Boundary = [new() { Dirichlet = 1 }] };

    private static readonly SolverOptions Options = new() { Order = 3, Tolerance = 3e-2 };

    [Test]
    public void EarlierDataAreFreed([Values("diffusion", "source", "dirichlet")] string role, [Values] bool inDelegate) =>
        AssertFreed(last =>
        {
            Field field = inDelegate ? Field.From((x, y) => last.ValueAt(x, y)) : last;
            Problem problem = role switch
            {
                "diffusion" => First with { Diffusion = field },
                "source" => First with { Source = field },
                _ => First with { Boundary = [new() { Dirichlet = field }] },
            };
            return problem.Solve(Options);
        });

    [Test]
    public void EarlierStartsAreFreed() => AssertFreed(last => First.Solve(Options with { Start = last }));

    private static void AssertFreed(Func<Solution, Solution> next)
    {
        (Solution last, List<WeakReference> earlier) = Loop(next);
        GC.Collect();
        GC.WaitForPendingFinalizers();
        GC.Collect();
        Assert.That(earlier.Select(reference => reference.Target?.GetType().Name), Is.All.Null);
        Assert.That(last.Status, Is.EqualTo(SolverStatus.Converged));
    }

    /// <summary>Its locals end with the call. A field holds only parts of a solution, so those count too.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static (Solution Last, List<WeakReference> Earlier) Loop(Func<Solution, Solution> next)
    {
        List<WeakReference> earlier = [];
        Solution u = First.Solve(Options);
        for (int step = 0; step < 3; step++)
        {
            earlier.AddRange(new(u), new(u.Function), new(u.Function.Tiling), new(u.Combination));
            u = next(u);
        }

        return (u, earlier);
    }
}
