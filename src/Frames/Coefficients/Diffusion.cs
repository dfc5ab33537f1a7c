namespace Frames;

/// <summary>The matrix a of ∫ a∇u·∇v, known to be symmetric and positive definite wherever it has been sampled.</summary>
internal sealed class Diffusion
{
    private const string Name = "the diffusion";

    private readonly Coefficient?[,] entries;

    private Diffusion(Coefficient?[,] entries, Ellipticity ellipticity)
    {
        this.entries = entries;
        Ellipticity = ellipticity;
    }

    public Ellipticity Ellipticity { get; }

    /// <summary>An entry, or null where it is zero.</summary>
    public Coefficient? this[int row, int column] => entries[row, column];

    /// <summary>One coefficient times the identity.</summary>
    /// <exception cref="ProblemException">It is not positive.</exception>
    public static Diffusion Of(Field scalar, IReadOnlyList<Box> pieces)
    {
        int dimension = pieces[0].Dimension;
        var a = Coefficient.CutAtJumps(new WatchedField(scalar, dimension, $"{Name} must be positive, but"), pieces, Name);
        var entries = new Coefficient?[dimension, dimension];
        for (int axis = 0; axis < dimension; axis++)
            entries[axis, axis] = a;
        return new Diffusion(entries, Ellipticity.Isotropic(a));
    }

    /// <exception cref="ProblemException">The tensor is not symmetric and positive definite.</exception>
    public static Diffusion Of(Tensor tensor, IReadOnlyList<Box> pieces)
    {
        const string Demand = $"{Name} must be symmetric and positive definite, but";
        int dimension = tensor.Dimension;
        var eigenvalue = new LeastEigenvalue(tensor, Demand);
        var watchedEigenvalue = new WatchedField(eigenvalue, dimension, $"{Demand} its least eigenvalue");
        Coefficient Entry(int i, int j)
        {
            string place = $"row {i + 1}, column {j + 1}";
            string? demand = i == j ? $"{Demand} its entry in {place}" : null;
            var watched = new WatchedField(tensor[i, j], dimension, demand) { Companion = watchedEigenvalue };
            return Coefficient.CutAtJumps(watched, pieces, $"{Name} in {place}");
        }

        var entries = new Coefficient?[dimension, dimension];
        for (int i = 0; i < dimension; i++)
        {
            for (int j = i; j < dimension; j++)
            {
                Coefficient upper = Entry(i, j);
                entries[i, j] = entries[j, i] = upper.IsZero ? null : upper;

                // The lower triangle is searched only for a place where it differs.
                if (tensor[j, i] != tensor[i, j])
                    Entry(j, i);
            }
        }

        // The entries can tell where they jump, and the eigenvalue cannot.
        Coefficient[] all = [.. entries.OfType<Coefficient>()];
        IReadOnlyList<Box> finest = all.MaxBy(entry => entry.Pieces.Count)!.Pieces;
        var least = Coefficient.CutAtJumps(watchedEigenvalue, finest, Name);
        return new Diffusion(entries, new Ellipticity(least, () => eigenvalue.LargestRatio));
    }
}
