using System.Runtime.InteropServices;

namespace Frames;

/// <summary>
/// Orders a sparse symmetric matrix for elimination, by approximate minimum degree. The graph never grows: an eliminated
/// unknown becomes a clique, which stands for all the edges among its neighbours.
/// </summary>
internal sealed class MinimumDegree
{
    private const int None = -1;

    /// <summary>The unknowns and cliques next to each unknown, from its start on.</summary>
    private readonly int[] adjacent, starts, lengths;
    private readonly State[] states;

    /// <summary>The members of all cliques, in the order of elimination.</summary>
    private readonly List<int> members;
    private readonly int[] cliqueStarts, cliqueSizes;

    /// <summary>The step that last met each unknown or clique, and how much of a clique lies outside that step's.</summary>
    private readonly int[] met, outside;

    // A doubly linked list of the unknowns of each degree.
    private readonly int[] degrees, heads, next, previous;
    private int least;

    /// <param name="size">The number of unknowns.</param>
    /// <param name="entries">The places of the entries in one triangle. They may repeat.</param>
    public MinimumDegree(int size, ReadOnlySpan<(int Row, int Column)> entries)
    {
        starts = new int[size + 1];
        foreach ((int row, int column) in entries)
        {
            starts[row + 1] += row == column ? 0 : 1;
            starts[column + 1] += row == column ? 0 : 1;
        }

        for (int i = 0; i < size; i++)
            starts[i + 1] += starts[i];
        adjacent = new int[starts[size]];
        lengths = new int[size];
        foreach ((int row, int column) in entries)
        {
            if (row == column || Adjacent(row).Contains(column))
                continue;
            adjacent[starts[row] + lengths[row]++] = column;
            adjacent[starts[column] + lengths[column]++] = row;
        }

        states = new State[size];
        members = new List<int>(adjacent.Length);
        cliqueStarts = new int[size];
        cliqueSizes = new int[size];
        met = new int[size];
        outside = new int[size];
        degrees = new int[size];
        next = new int[size];
        previous = new int[size];
        heads = new int[size + 1];
        Array.Fill(heads, None);
        for (int i = size - 1; i >= 0; i--)
            Insert(i, lengths[i]);

        Order = new int[size];
        for (int step = 0; step < size; step++)
        {
            Deadline.CheckAt(step);
            while (heads[least] == None)
                least++;
            Order[step] = heads[least];
            Eliminate(Order[step], stamp: step + 1);
        }
    }

    private enum State : byte
    {
        Unknown,
        Clique,
        Absorbed,
    }

    /// <summary>The unknowns, in the order in which to eliminate them.</summary>
    public int[] Order { get; }

    /// <summary>The later unknowns that have an entry in an unknown's column of the factor.</summary>
    public ReadOnlySpan<int> Column(int unknown) =>
        CollectionsMarshal.AsSpan(members).Slice(cliqueStarts[unknown], cliqueSizes[unknown]);

    private Span<int> Adjacent(int unknown) => adjacent.AsSpan(starts[unknown], lengths[unknown]);

    private void Eliminate(int pivot, int stamp)
    {
        Remove(pivot);
        FormClique(pivot, stamp);
        ReadOnlySpan<int> clique = Column(pivot);
        foreach (int unknown in clique)
        {
            foreach (int other in Adjacent(unknown))
            {
                if (states[other] != State.Clique)
                    continue;
                outside[other] = (met[other] == stamp ? outside[other] : cliqueSizes[other]) - 1;
                met[other] = stamp;
            }
        }

        foreach (int unknown in clique)
        {
            Remove(unknown);
            Insert(unknown, Math.Min(clique.Length - 1 + Prune(unknown, pivot, stamp), Order.Length - stamp));
        }
    }

    /// <summary>The pivot's neighbours and the members of its cliques become one clique, which absorbs those.</summary>
    private void FormClique(int pivot, int stamp)
    {
        void Join(int unknown)
        {
            if (met[unknown] != stamp)
                members.Add(unknown);
            met[unknown] = stamp;
        }

        met[pivot] = stamp;
        cliqueStarts[pivot] = members.Count;
        foreach (int other in Adjacent(pivot))
        {
            if (states[other] == State.Unknown)
                Join(other);
            if (states[other] != State.Clique)
                continue;
            for (int i = cliqueStarts[other], end = i + cliqueSizes[other]; i < end; i++)
                Join(members[i]);
            states[other] = State.Absorbed;
        }

        cliqueSizes[pivot] = members.Count - cliqueStarts[pivot];
        states[pivot] = State.Clique;
    }

    /// <summary>Puts the pivot's clique in place of all that it covers, and returns a bound on the other neighbours.</summary>
    private int Prune(int unknown, int pivot, int stamp)
    {
        int kept = starts[unknown], others = 0;
        foreach (int other in Adjacent(unknown))
        {
            int beyond = other == pivot ? 0 : states[other] switch
            {
                State.Unknown => met[other] == stamp ? 0 : 1,
                State.Clique => outside[other],
                _ => 0,
            };
            others += beyond;
            if (beyond > 0)
                adjacent[kept++] = other;
            else if (other != pivot && states[other] == State.Clique)
                states[other] = State.Absorbed;
        }

        adjacent[kept] = pivot;
        lengths[unknown] = kept + 1 - starts[unknown];
        return others;
    }

    private void Insert(int unknown, int degree)
    {
        degrees[unknown] = degree;
        previous[unknown] = None;
        next[unknown] = heads[degree];
        if (heads[degree] != None)
            previous[heads[degree]] = unknown;
        heads[degree] = unknown;
        least = Math.Min(least, degree);
    }

    private void Remove(int unknown)
    {
        if (previous[unknown] == None)
            heads[degrees[unknown]] = next[unknown];
        else
            next[previous[unknown]] = next[unknown];
        if (next[unknown] != None)
            previous[next[unknown]] = previous[unknown];
    }
}
