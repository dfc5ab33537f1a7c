using System.Runtime.Intrinsics;
using Row = System.Runtime.Intrinsics.Vector512<double>;

namespace Frames;

/// <summary>
/// The frame's scaling: an exact solve within each class of elements, and nothing between classes. It falls apart into one
/// trilinear problem, planes, lines and single entries. Classes that differ only in the bubble along the lanes have one
/// pattern, and are factorised together. The two faces of a thin layer move as one because they are in one class.
/// </summary>
internal sealed unsafe class ClassSolver
{
    private readonly ElementSet set;
    private readonly Workers workers;
    private readonly Arena arena;
    private readonly ISparseSolver[] factors;
    private readonly int[] fixedParts;

    /// <param name="set">The elements. The fixed ones are left out.</param>
    /// <param name="scratch">Work space.</param>
    /// <param name="arena">Where the factors are to lie.</param>
    public ClassSolver(ElementSet set, Arena scratch, Arena arena)
    {
        this.arena = arena;
        this.set = set;
        workers = set.Family.Tiling.Workers;
        Layout[] layouts = set.Family.Layouts;
        var kinds = new IndexLists(layouts.Length, Array.ConvertAll(set.Parts, part => part.IsFixed ? 0 : part.PointAxes));
        fixedParts = [.. kinds[0]];

        // The largest problem comes first, for the threads' sake.
        var byKind = new ISparseSolver[layouts.Length - 1][];
        workers.ForEach(byKind.Length, set.Parts.Length, i =>
        {
            Layout layout = layouts[^(i + 1)];
            byKind[i] = Factorise(new ClassMatrices(set, layout, [.. kinds[layout.PointAxes]], scratch), layout);
        });
        factors = [.. byKind.SelectMany(some => some)];
    }

    /// <summary>Turns the elements' moments into coefficients, and returns the product of the two.</summary>
    public double Solve(Row* rows)
    {
        foreach (int part in fixedParts)
            new Span<Row>(rows + set.PartRows[part], set.PartRows[part + 1] - set.PartRows[part]).Clear();
        var products = new double[factors.Length];
        workers.ForEach(factors.Length, set.Parts.Length, i => products[i] = factors[i].Solve((double*)rows));
        return CompensatedSum.Of(products) + workers.Sum(set.Leaves.Length, (start, end) => SolveInteriors(rows, start, end));
    }

    private double SolveInteriors(Row* rows, int start, int end)
    {
        Layout interior = set.Family.Layouts[0];
        Row* energies = stackalloc Row[interior.RowCount], row = rows + set.InteriorRow(start);
        Row product = default;
        foreach (Leaf leaf in set.Leaves.AsSpan(start..end))
        {
            leaf.BubbleEnergies(set.Family.Shapes, interior, energies);
            for (int i = 0; i < interior.RowCount; i++, row++)
            {
                Row coefficients = *row / energies[i];
                product = Rows.MultiplyAdd(coefficients, *row, product);
                *row = coefficients;
            }
        }

        return Vector512.Sum(product);
    }

    private ISparseSolver[] Factorise(ClassMatrices matrices, Layout layout)
    {
        bool isVertex = layout.PointAxes == set.Family.Layouts.Length - 1, isByLane = layout.Intervals.Length == 0;
        int count = isByLane ? 8 : layout.RowCount;
        int[] springs = isVertex ? Springs(matrices) : [];

        // A face's rows have no spikes, and share a pattern.
        var patterns = new (SparsePattern Pattern, int[] Pairs)[layout.Points.Length == 1 ? 1 : count];
        var solvers = new ISparseSolver[count];
        void FactoriseChoice(int choice)
        {
            if (choice < patterns.Length)
                patterns[choice] = PatternOf(matrices, layout.SpikeAxes(choice), choice == 0 ? springs : []);
            (SparsePattern pattern, int[] pairs) = patterns[choice % patterns.Length];
            int shift = isByLane ? choice : 8 * choice;
            int[] places = Array.ConvertAll(matrices.Parts, part => 8 * set.PartRows[part] + shift);
            double* values = (double*)matrices.Values + (isByLane ? shift : (long)shift * matrices.Pairs.Length);
            solvers[choice] = isByLane
                ? new SparseCholesky<ScalarLane>(pattern, values, pairs, places, arena)
                : new SparseCholesky<Lanes512>(pattern, values, pairs, places, arena);
        }

        int first = Math.Min(count, patterns.Length);
        workers.ForEach(first, matrices.Parts.Length, FactoriseChoice);
        workers.ForEach(count - first, matrices.Parts.Length, choice => FactoriseChoice(first + choice));
        return solvers;
    }

    /// <summary>The entries between elements with the same spikes, and the place of each among the values.</summary>
    private static (SparsePattern, int[]) PatternOf(ClassMatrices matrices, int spikeAxes, int[] twice)
    {
        int count = twice.Length;
        foreach ((_, _, int sameAxes) in matrices.Pairs)
            count += (spikeAxes & ~sameAxes) == 0 ? 1 : 0;
        var entries = new (int, int)[count];
        var places = new int[count];
        for (int i = 0, next = 0; next < count; i++)
        {
            int pair = i < matrices.Pairs.Length ? i : twice[i - matrices.Pairs.Length];
            (int first, int second, int sameAxes) = matrices.Pairs[pair];
            if ((spikeAxes & ~sameAxes) != 0)
                continue;
            entries[next] = (first, second);
            places[next++] = 8 * pair;
        }

        return (new SparsePattern(matrices.Parts.Length, entries), places);
    }

    /// <summary>
    /// A constant has no energy in a part of the domain that nothing anchors. There one diagonal entry counts twice, which
    /// changes the solution for a balanced load by a constant only.
    /// </summary>
    private int[] Springs(ClassMatrices matrices)
    {
        HashSet<int> held = [];
        foreach (Leaf leaf in set.Leaves)
        {
            if (leaf.IsAnchored)
                held.Add(leaf.Tile.Root.Component);
        }

        List<int> springs = [];
        bool areAllHeld = Array.TrueForAll(set.Family.Grid.Roots, root => held.Contains(root.Tile!.Root.Component));
        for (int pair = 0; pair < matrices.Pairs.Length && !areAllHeld; pair++)
        {
            (int first, int second, _) = matrices.Pairs[pair];
            if (first == second && held.Add(set.Parts[matrices.Parts[first]].Owner!.Tile.Root.Component))
                springs.Add(pair);
        }

        return [.. springs];
    }
}
