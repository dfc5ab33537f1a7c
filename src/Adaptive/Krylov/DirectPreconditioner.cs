namespace Frames.Adaptive;

/// <summary>
/// The factors that GMRES searches with, and the rule for making them: once its iterations in a space have cost as much as a
/// factorisation would. So neither way takes much more than twice as long as the better. Until then it makes do with what
/// there is: no factors, those of an earlier form such as Newton's last step, or those of a coarser space.
/// Costs are counted, so a run does not depend on the clock.
/// </summary>
internal sealed class DirectPreconditioner(Tiling tiling, SolveControl control)
{
    /// <summary>
    /// Operations are those of a dense product that take as long. These are the frame's transforms in an iteration, for each mode
    /// of a leaf, and a multiplication and an addition whose operands come from memory. Measured.
    /// </summary>
    private const double TransformOperations = 600, StreamingOperations = 10;

    /// <summary>The factors may have so many entries for each coefficient allowed, and take this share of the memory.</summary>
    private const double EntriesPerCoefficient = 2000, ShareOfMemory = 0.25;

    private readonly TileVector defect = new(tiling), coarse = new(tiling), correction = new(tiling);
    private (ISpace Space, MultifrontalLU LU)? factors;
    private ISpace? space;

    /// <summary>The plan for that space, made when first asked for. It is null where none can serve.</summary>
    private Lazy<MultifrontalLU?> plan = new(value: null);

    /// <summary>The size of a space whose factors would not fit. Larger ones are not even planned.</summary>
    private long tooLarge = long.MaxValue;

    /// <summary>The modes on the leaves of that space.</summary>
    private double modes;

    /// <summary>
    /// The cost of the iterations there since the last factorisation. That of a form is not known, so its products count apart.
    /// </summary>
    private double products, operations;

    /// <summary>
    /// The operations a mode that later spaces may spend on factors at once, since iterating has not paid. Each time in a row
    /// that it does not, they get twice as many factorisations' worth.
    /// </summary>
    private double credit, worth = 1;

    /// <summary>Whether there are factors to search with.</summary>
    public bool IsReady => factors is not null;

    /// <summary>Whether a factorisation would pay now. Even the plan waits for as many products as a leaf has modes.</summary>
    public bool IsDue => HasCredit
        || (products >= tiling.TileSize && plan.Value is { } lu && products >= lu.Products && operations >= lu.Operations);

    /// <summary>Whether the factors are those of the present space.</summary>
    private bool IsInSpace => factors?.Space == space;

    private bool HasCredit => credit > 0 && !IsInSpace && plan.Value is { } lu && credit >= lu.Operations / modes;

    private double MostEntries => Math.Min(
        EntriesPerCoefficient * control.MaxCoefficients,
        ShareOfMemory * HeapLimit.Bytes / sizeof(double));

    /// <summary>Begins a solve in a space.</summary>
    public void MoveTo(ISpace next)
    {
        if (next == space)
            return;
        if (!IsInSpace)
            worth = 1;
        if (factors is { } old && !next.Mesh.Contains(old.Space.Mesh))
            factors = null;
        space = next;
        modes = (double)next.Mesh.Leaves.Count() * tiling.TileSize;
        plan = new(Plan);
        products = operations = 0;
    }

    /// <summary>Counts an iteration that orthogonalises against so many vectors.</summary>
    public void Charge(int vectors)
    {
        int applied = IsReady && !IsInSpace ? 2 : 1;
        double streamed = 2.0 * vectors * space!.Tiles * tiling.TileSize + (factors?.LU.Entries ?? 0);
        products += applied;
        operations += applied * TransformOperations * modes + StreamingOperations * streamed;
    }

    /// <summary>Factorises a form, unless the space has no basis or the memory is short.</summary>
    public bool TryFactorise(ILeafOperator form)
    {
        if (plan.Value is not MultifrontalLU lu)
            return false;
        if (HasCredit)
        {
            credit -= lu.Operations / modes;
        }
        else if (!IsInSpace)
        {
            worth *= 2;
            credit = worth * lu.Operations / modes;
        }

        // The old factors' memory may be needed for the new.
        factors = null;
        products = operations = 0;
        lu.Factorise(form);
        factors = (space!, lu);
        return true;
    }

    /// <summary>Drops factors that have not helped.</summary>
    public void GiveUp() => factors = null;

    /// <summary>Sets z to a function that nearly has the residual r.</summary>
    /// <param name="form">The form.</param>
    /// <param name="isAdjoint">Whether it is the adjoint of the one that was factorised.</param>
    /// <param name="r">The residual.</param>
    /// <param name="smoothed">P r. It supplies what a coarser space lacks, and that space corrects it.</param>
    /// <param name="z">The target.</param>
    public void Solve(ILeafOperator form, bool isAdjoint, TileVector r, TileVector smoothed, TileVector z)
    {
        (ISpace own, MultifrontalLU lu) = factors!.Value;
        if (IsInSpace)
        {
            lu.Solve(r, z, isAdjoint);
            return;
        }

        space!.Section.Multiply(form, smoothed, defect);
        defect.Add(-1, r);
        z.SetTo(1, smoothed);
        if (!space.TryRestrict(defect, own, coarse))
            return;
        lu.Solve(coarse, correction, isAdjoint);
        space.Embed(new Iterate(own, correction), defect);
        z.Add(-1, defect);
    }

    private MultifrontalLU? Plan()
    {
        if (space!.Count >= tooLarge || space.Basis() is not ILocalBasis basis)
            return null;
        var lu = new MultifrontalLU(tiling, space.Mesh, basis);
        if (lu.Memory <= MostEntries)
            return lu;
        tooLarge = space.Count;
        return null;
    }
}
