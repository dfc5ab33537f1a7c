using MathNet.Numerics.LinearAlgebra;

namespace Frames.Adaptive;

/// <summary>
/// Finds the potentials of the faces on which u is an unknown constant. Each conductor adds one element to every space: the
/// function zⱼ that is 1 on it, 0 on the other essential faces, and nearly solves the homogeneous equation. So the zⱼ hardly
/// couple with the frame's elements, and a small dense solve for their weights can follow each iteration.
/// </summary>
internal sealed class FloatingConductors
{
    private readonly TiledProblem homogeneous;
    private readonly IGalerkinSolver iteration;
    private readonly int[] numbers;
    private readonly double[] potentials;
    private readonly Iterate?[] units;
    private readonly TileVector residual;
    private MeshProblem? unloaded;

    private FloatingConductors(TiledProblem problem, IGalerkinSolver iteration, int[] numbers)
    {
        homogeneous = problem.Homogeneous();
        this.iteration = iteration;
        this.numbers = numbers;
        potentials = new double[numbers.Length];
        units = new Iterate?[numbers.Length];
        residual = new TileVector(problem.Tiling);
    }

    /// <summary>Those of a problem, or null if it has none to solve for.</summary>
    public static FloatingConductors? Of(TiledProblem problem, IFrame frame, SolveControl control)
    {
        IEnumerable<int> all = problem.Boundary.Faces.Select(data => data.Face.Conductor).OfType<int>();
        int[] numbers = [.. all.Except(problem.Load.NullSpace.Grounded)];
        if (numbers.Length == 0)
            return null;
        Tiling tiling = problem.Tiling;
        IGalerkinSolver solver = problem.Form.IsNorm ? new ConjugateGradients(tiling, frame) : new Gmres(tiling, control);
        return new(problem, solver, numbers);
    }

    /// <summary>Dirichlet data that hold the conductors at their present potentials.</summary>
    public MeshMisfit Fix(MeshMisfit data) => data.At(number => potentials.ElementAtOrDefault(Array.IndexOf(numbers, number)));

    /// <summary>Carries the zⱼ into the next space. Nothing else may use the problem meanwhile.</summary>
    public void MoveTo(ISpace space, MeshProblem bound)
    {
        MeshProblem own = homogeneous.On(space.Mesh);
        unloaded = bound with { Load = own.Load };
        foreach ((int j, int number) in numbers.Index())
        {
            var z = new TileVector(homogeneous.Tiling);
            if (units[j] is Iterate coarser)
                space.Embed(coarser, z);
            else
                z.SetZero(space.Tiles);
            space.FitBoundary(own.Misfit!.At(other => other == number ? 1 : 0), z, Constants.RoundOff * space.Magnitude(z));
            units[j] = new Iterate(space, z);
        }
    }

    /// <summary>Improves the zⱼ, and adds to u the combination of them that gives each conductor its flow.</summary>
    public Progress Balance(ISpace space, MeshProblem bound, TileVector u, double reduction)
    {
        int iterations = 0;
        foreach (TileVector z in units.Select(unit => unit!.Vector))
        {
            unloaded!.Residual(space.Section, z, residual);
            var goal = new Goal(reduction, Constants.RoundOff * space.Magnitude(z));
            iterations += iteration.Solve(space, unloaded, z, residual, goal).Iterations;
        }

        Expansion[] tests = Array.ConvertAll(units, unit => homogeneous.OnLeaves(unit!));
        Matrix<double> stiffness = -Matrix<double>.Build.DenseOfColumnArrays(
            tests.Select(z => bound.ResidualOn(z, tests, hasLoad: false)));
        Vector<double> lacking = Vector<double>.Build.Dense(bound.ResidualOn(homogeneous.OnLeaves(new Iterate(space, u)), tests));
        Vector<double> changes = stiffness.Solve(lacking);
        for (int j = 0; j < numbers.Length; j++)
        {
            u.Add(changes[j], units[j]!.Vector);
            potentials[j] += changes[j];
        }

        return new Progress(Math.Abs(changes * lacking), iterations);
    }
}
