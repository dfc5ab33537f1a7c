namespace Frames.Adaptive;

/// <summary>
/// Guards an iteration on an indefinite section. Near a resonance the operator almost annihilates some mode, and a small
/// residual hides a large error along it. Each solve takes a step of inverse iteration towards that mode, and goes on
/// until the residual is small along it too.
/// </summary>
internal sealed class Resonance(FrameSystem system, Preconditioner preconditioner, IInnerSolver solver) : IInnerSolver
{
    /// <summary>About the length of G v, for a v of norm 1 that is not special.</summary>
    private const double Ordinary = 3;

    private readonly Section norm = new(system.Frame, form: system.Frame.Norm);
    private readonly FrameVector product = new(system.Frame.Coarsest);
    private FrameVector mode = Seed(system.Frame, preconditioner);
    private double defect;

    /// <summary>The norm of the section's inverse, as far as it is known.</summary>
    public double Amplification { get; private set; }

    public (double Gain, int Iterations) Solve(FrameVector u, FrameVector r, double reduction, double floor)
    {
        double wanted = reduction * r.Norm;
        (double gain, int iterations) = (0, Track(r.Set));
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
        finer.Multiply(mode, product);
        return estimate * Math.Max(1, Amplification * product.Norm / Ordinary) + defect;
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
        FrameVector last = mode.On(set), next = new(set);
        norm.Plan(set, set, system.Section.Mesh);
        norm.Multiply(last, product);
        double before = last.Dot(product);

        // The seed has only a small share of each mode.
        (double after, int iterations) = solver.Solve(next, product, Amplification == 0 ? 1e-3 : 0.02, 0);
        mode = last;
        if (before > 0 && after > 0)
        {
            System.Numerics.Tensors.TensorPrimitives.Divide(next.Values, Math.Sqrt(after), next.Values);
            (mode, Amplification) = (next, Math.Sqrt(after / before));
        }

        return iterations;
    }
}
