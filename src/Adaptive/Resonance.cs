namespace Frames.Adaptive;

/// <summary>
/// Guards an iteration on an indefinite section. Near a resonance the operator almost annihilates some mode, and a small
/// residual hides a large error along it. Each solve takes a step of inverse iteration towards that mode, and goes on
/// until the residual is small along it too.
/// With convection the operator is not normal, and no eigenvalue need tell of the trouble. The mode is then the left
/// singular vector, which takes a solve with the adjoint as well.
/// </summary>
internal sealed class Resonance(FrameSystem system, Preconditioner preconditioner, Gmres solver) : IInnerSolver
{
    /// <summary>About the length of G v, for a v of norm 1 that is not special.</summary>
    private const double Ordinary = 3;

    private readonly Section norm = new(system.Frame, form: system.Frame.Norm);
    private readonly Section? adjoint = system.Frame.IsSymmetric
        ? null
        : new(system.Frame, form: new VariableForm(system.Frame, system.Frame.Pde!, isNorm: false, isAdjoint: true));
    private readonly FrameVector product = new(system.Frame.Coarsest);
    private FrameVector mode = Seed(system.Frame, preconditioner);
    private double defect;

    /// <summary>The norm of the section's inverse, as far as it is known.</summary>
    public double Amplification { get; private set; }

    /// <summary>Whether round-off keeps the iteration from following the mode any further.</summary>
    public bool IsSingular { get; private set; }

    /// <summary>The mode's residual on the next level, if the mode is so coarse that it magnifies the estimate.</summary>
    public FrameVector? Unresolved { get; private set; }

    public (double Gain, int Iterations) Solve(FrameVector u, FrameVector r, double reduction, double floor)
    {
        double wanted = reduction * r.Norm;
        (double gain, int iterations) = (0, Track(r.Set));

        // Other modes may be nearly as weak, as the twin of a double eigenvalue is.
        reduction /= Math.Clamp(Amplification / Ordinary, 1, 30);
        for (int attempt = 0; attempt < 3 && reduction < 1; attempt++)
        {
            (double gained, int taken) = solver.Solve(u, r, reduction, floor / Math.Max(1, Amplification));
            (gain, iterations, defect) = (gain + gained, iterations + taken, Amplification * Math.Abs(r.Dot(mode)));
            reduction = defect > Ordinary * wanted ? Math.Max(1e-3, wanted / defect) : 1;
        }

        return (gain, iterations);
    }

    /// <summary>
    /// Corrects the last iterate's error estimate. The error along the mode is the amplification times the sum of the
    /// residual along it and the product of the errors in the solution and in the mode.
    /// </summary>
    /// <param name="estimate">What the residual alone suggests.</param>
    /// <param name="finer">A section from the iterate's elements to those of the next level.</param>
    public double Correct(double estimate, Section finer)
    {
        adjoint?.Plan(finer.Rows, mode.Set, finer.Mesh);
        (adjoint ?? finer).Multiply(mode, product);
        double factor = Amplification * product.Norm / Ordinary;
        Unresolved = factor > 1 ? product : null;
        return estimate * Math.Max(1, factor) + defect;
    }

    /// <summary>A smooth function with a share of every low mode.</summary>
    private static FrameVector Seed(Frame frame, Preconditioner preconditioner)
    {
        (FrameVector seed, Random random) = (new(frame.Coarsest), new(1));
        for (int block = 0; block < frame.Coarsest.Blocks.Length; block++)
        {
            foreach (int entry in frame.Coarsest.Masks[block].Entries)
                seed[block][entry] = random.NextDouble() - 0.5;
        }

        preconditioner.Prepare(seed);
        preconditioner.Correct(seed);
        return seed;
    }

    private int Track(IndexSet set)
    {
        // The seed has only a small share of each mode.
        double reduction = Amplification == 0 ? 1e-3 : 0.02, largest = 0;
        (FrameVector last, int iterations, bool fellShort) = (mode = mode.On(set), 0, false);
        norm.Plan(set, set, system.Section.Mesh);
        adjoint?.Plan(set, set, system.Section.Mesh);
        foreach (Section section in new[] { system.Section, adjoint }.OfType<Section>())
        {
            var next = new FrameVector(set);
            norm.Multiply(mode, product);
            double before = mode.Dot(product), goal = reduction * product.Norm;
            (double after, int taken) = solver.Solve(section, next, product, reduction, 0);
            (iterations, fellShort) = (iterations + taken, fellShort || !(product.Norm <= goal && before > 0 && after > 0));
            if (before > 0 && after > 0)
            {
                System.Numerics.Tensors.TensorPrimitives.Divide(next.Values, Math.Sqrt(after), next.Values);
                (mode, largest) = (next, Math.Max(largest, Math.Sqrt(after / before)));
            }
        }

        // A solve that falls short has left out just the weakest mode.
        (mode, Amplification) = fellShort && largest < Amplification ? (last, Amplification) : (mode, largest);
        IsSingular = Amplification > (fellShort ? 1e6 : 1e10);
        return iterations;
    }
}
