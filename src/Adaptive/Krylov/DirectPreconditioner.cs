namespace Frames.Adaptive;

/// <summary>
/// Decides when GMRES gets a factorisation: once its iterations have cost as much as one would. So neither way takes much more
/// than twice as long as the better. The same rule renews the factors of an earlier form, as of Newton's last step.
/// Costs are counted, in the operations of a dense product that take as long, so a run does not depend on the clock.
/// </summary>
internal sealed class DirectPreconditioner(Tiling tiling, SolveControl control)
{
    /// <summary>For each mode of a leaf, the cost of a form, and that of the frame's transforms in an iteration. Measured.</summary>
    private const double FormCost = 200, FrameCost = 600;

    /// <summary>The cost of a multiplication and an addition whose operands come from memory. Measured.</summary>
    private const double StreamingCost = 10;

    /// <summary>What plain iterations had cost when they were given up, they would have cost this many times in the end.</summary>
    private const double Unfinished = 3;

    /// <summary>The factors may have so many entries for each coefficient allowed, and take this share of the memory.</summary>
    private const double EntriesPerCoefficient = 2000, ShareOfMemory = 0.25;

    private ISpace? space;

    /// <summary>The plan for that space. It is null before it is made, and where it cannot serve.</summary>
    private MultifrontalLU? factors;
    private bool isPlanned;

    /// <summary>The modes on the leaves of that space.</summary>
    private double modes;

    /// <summary>For each mode, the cost of the iterations since the last factorisation, and that of a space without one.</summary>
    private double spent, expected;

    /// <summary>Whether there are factors for the present space.</summary>
    public bool IsReady { get; private set; }

    /// <summary>Whether a factorisation would pay now. Even the plan waits until the least possible cost has been spent.</summary>
    public bool IsDue
    {
        get
        {
            double stake = IsReady ? spent : Math.Max(spent, expected);
            return stake >= LeastCost && Plan() is not null && stake >= Cost;
        }
    }

    /// <summary>That of a leaf's matrix and its elimination, if the leaf has as many functions as modes.</summary>
    private double LeastCost => tiling.TileSize * (FormCost + 3.0 * tiling.TileSize);

    private double Cost => factors!.Products * FormCost + factors.Operations / modes;

    private double MostEntries => Math.Min(
        EntriesPerCoefficient * control.MaxCoefficients,
        ShareOfMemory * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / sizeof(double));

    /// <summary>Begins a solve. The factors of another space are dropped.</summary>
    public void MoveTo(ISpace next)
    {
        if (next == space)
            return;
        space = next;
        modes = (double)next.Mesh.Leaves.Count() * tiling.TileSize;
        factors = null;
        isPlanned = IsReady = false;
        spent = 0;
    }

    /// <summary>Counts an iteration that orthogonalises against so many vectors.</summary>
    public void Charge(int vectors)
    {
        double streamed = 2.0 * vectors * space!.Tiles * tiling.TileSize + (IsReady ? factors!.Entries : 0);
        spent += FormCost + FrameCost + StreamingCost * streamed / modes;
    }

    /// <summary>Factorises a form, unless the space has no basis, the memory is short or the run is interrupted.</summary>
    public bool TryFactorise(ILeafOperator form)
    {
        if (Plan() is not MultifrontalLU plan)
            return false;
        if (!IsReady && expected < Cost)
            expected = Unfinished * Cost;
        spent = 0;
        IsReady = plan.Factorise(form, control.IsInterrupted);
        return IsReady;
    }

    /// <summary>Does without factors in this space, where they have not helped.</summary>
    public void GiveUp()
    {
        factors = null;
        IsReady = false;
        expected = 0;
    }

    /// <inheritdoc cref="MultifrontalLU.Solve"/>
    public void Solve(TileVector residual, TileVector z, bool isAdjoint) => factors!.Solve(residual, z, isAdjoint);

    private MultifrontalLU? Plan()
    {
        if (!isPlanned && space!.Basis() is ILocalBasis basis)
        {
            var plan = new MultifrontalLU(tiling, space.Mesh, basis);
            factors = plan.Memory <= MostEntries ? plan : null;
        }

        isPlanned = true;
        return factors;
    }
}
