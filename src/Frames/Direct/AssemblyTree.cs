namespace Frames;

/// <summary>
/// The symbolic part of a multifrontal factorisation, by nested dissection. Fronts merge in pairs, up the tree of tiles and
/// then up a bisection of the roots. An unknown is eliminated once all the leaves on which it lives are below one front.
/// </summary>
internal sealed class AssemblyTree
{
    /// <summary>A front with fewer pivots would cost more to assemble than it saves, and leaves them to the next.</summary>
    private const int FewestPivots = 16;

    private readonly Mesh mesh;
    private readonly List<Front> leaves = [], fronts = [];

    /// <summary>By unknown: how often all leaves list it, how often those of a front do, and its place there.</summary>
    private readonly int[] occurrences, seen, places;

    /// <param name="mesh">The mesh.</param>
    /// <param name="basis">The functions on it.</param>
    /// <param name="workers">The threads.</param>
    public AssemblyTree(Mesh mesh, ILocalBasis basis, Workers workers)
    {
        this.mesh = mesh;
        occurrences = new int[basis.Count];
        seen = new int[basis.Count];
        places = new int[basis.Count];
        var onLeaves = new int[mesh.Count][];
        workers.For(mesh.Count, (start, end) =>
        {
            for (int position = start; position < end; position++)
                onLeaves[position] = mesh.IsLeaf(position) ? basis.On(position) : [];
        });
        foreach (int[] unknowns in onLeaves)
        {
            foreach (int unknown in unknowns)
                occurrences[unknown]++;
        }

        Subdomain whole = Dissect([.. Enumerable.Range(0, mesh.Forest.RootCount)], onLeaves);
        Root = Eliminate(whole, fewestPivots: 0).Fronts[0];
    }

    public Front Root { get; }

    /// <summary>The fronts of single leaves, which eliminate nothing.</summary>
    public IReadOnlyList<Front> Leaves => leaves;

    /// <summary>The others, children before parents.</summary>
    public IReadOnlyList<Front> Fronts => fronts;

    /// <summary>Parts some tiles across the axis along which they are most, at the line that parts them most evenly.</summary>
    private (int[] Lower, int[] Upper) Bisect(int[] positions)
    {
        double[] LinesAlong(int axis) => Array.ConvertAll(positions, position => mesh[position].ToGlobal(axis, 0));
        double[] lines = Enumerable.Range(0, mesh.Forest.Dimension).Select(LinesAlong).MaxBy(all => all.Distinct().Count())!;
        int[] sorted = [.. Enumerable.Range(0, lines.Length).OrderBy(i => lines[i])];
        int cut = Enumerable.Range(1, lines.Length - 1)
            .MinBy(i => (lines[sorted[i - 1]] == lines[sorted[i]], Math.Abs(2 * i - lines.Length)));
        int[] ordered = Array.ConvertAll(sorted, i => positions[i]);
        return (ordered[..cut], ordered[cut..]);
    }

    private Subdomain Dissect(int[] positions, int[][] onLeaves)
    {
        Deadline.Check();
        if (positions is [int position])
        {
            int first = mesh.FirstChild(position);
            return mesh.IsLeaf(position)
                ? Eliminate(OfLeaf(position, onLeaves[position]), FewestPivots)
                : Dissect([.. Enumerable.Range(first, mesh.EndOfChildren(position) - first)], onLeaves);
        }

        // Siblings lie in the order of a bisection already.
        int half = positions.Length / 2;
        bool areRoots = mesh[positions[0]].Parent is null;
        (int[] lower, int[] upper) = areRoots ? Bisect(positions) : (positions[..half], positions[half..]);
        Subdomain one = Dissect(lower, onLeaves), other = Dissect(upper, onLeaves);
        return Eliminate(new([.. one.Fronts, .. other.Fronts], Gather([.. one.Open, .. other.Open])), FewestPivots);
    }

    private Subdomain OfLeaf(int position, int[] unknowns)
    {
        leaves.Add(new Front(unknowns, pivots: 0, children: []) { Number = position });
        return new Subdomain([leaves[^1]], Gather(Array.ConvertAll(unknowns, unknown => new Tally(unknown, 1))));
    }

    /// <summary>Adds up the tallies of each unknown, in place.</summary>
    private Tally[] Gather(Tally[] tallies)
    {
        foreach (Tally tally in tallies)
            seen[tally.Unknown] += tally.Count;
        int distinct = 0;
        foreach (Tally tally in tallies)
        {
            if (seen[tally.Unknown] > 0)
                tallies[distinct++] = new Tally(tally.Unknown, seen[tally.Unknown]);
            seen[tally.Unknown] = 0;
        }

        return tallies[..distinct];
    }

    /// <summary>Merges a subdomain's fronts into one that eliminates the unknowns inside it, if those are enough.</summary>
    private Subdomain Eliminate(Subdomain subdomain, int fewestPivots)
    {
        bool IsInside(Tally tally) => tally.Count == occurrences[tally.Unknown];
        Tally[] inside = Array.FindAll(subdomain.Open, IsInside);
        if (inside.Length < fewestPivots)
            return subdomain;

        Tally[] open = Array.FindAll(subdomain.Open, tally => !IsInside(tally));
        int[] unknowns = Array.ConvertAll<Tally, int>([.. inside, .. open], tally => tally.Unknown);
        for (int place = 0; place < unknowns.Length; place++)
            places[unknowns[place]] = place;
        foreach (Front child in subdomain.Fronts)
            child.Places = Array.ConvertAll(child.Remaining.ToArray(), unknown => places[unknown]);
        fronts.Add(new Front(unknowns, inside.Length, subdomain.Fronts) { Number = fronts.Count });
        return new Subdomain([fronts[^1]], open);
    }

    /// <summary>How often the leaves of a subdomain list an unknown.</summary>
    private readonly record struct Tally(int Unknown, int Count);

    /// <summary>The fronts that cover some leaves, and the unknowns there that are not eliminated yet.</summary>
    private readonly record struct Subdomain(Front[] Fronts, Tally[] Open);
}
