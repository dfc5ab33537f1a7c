using System.Runtime.CompilerServices;

namespace Frames;

/// <summary>
/// A term on one tile. Its coefficient there is a sum of products of functions of one variable, so the term is a short sum
/// of Kronecker products, which is applied one axis at a time.
/// </summary>
internal readonly unsafe struct LocalTerm
{
    /// <summary>Values of <see cref="DiagonalSlot"/>.</summary>
    public const int Identity = 3, NotDiagonal = -1;

    /// <summary>How many of the coefficient's functions count along each axis.</summary>
    public readonly PerAxis<int> Counts;

    /// <summary>Along each axis, the pool's matrix for the first of those functions. The others follow.</summary>
    public readonly PerAxis<int> Matrices;

    /// <summary>The axes whose first matrix is the identity, a bit each: the modes are orthonormal.</summary>
    private readonly int identities;

    /// <summary>For a term on a face, <see cref="WeightedGrams.Trace"/>.</summary>
    private readonly int trace;

    /// <param name="term">The term.</param>
    /// <param name="coefficient">Its coefficient on the tile.</param>
    /// <param name="scale">The size against which a change in that counts.</param>
    /// <param name="tile">The tile.</param>
    /// <param name="grams">The matrices along one axis.</param>
    public LocalTerm(Term term, LocalCoefficient coefficient, double scale, Tile tile, WeightedGrams grams)
    {
        Term = term;
        Values = coefficient.Values;
        Counts = coefficient.Terms;
        Factor = term.Weight * (term.Face is null ? tile.Volume : tile.Area(term.Face.Side));
        for (int axis = 0; axis < tile.Root.Box.Dimension; axis++)
        {
            int trial = term.Trial[axis], test = term.Test[axis];
            for (int derivative = 0; derivative < trial + test; derivative++)
                Factor /= tile.Width(axis);
            if (term.Face?.Side.Axis == axis)
            {
                Matrices[axis] = grams.AtEnd(term.Face.Side.Upper, trial, test);
                trace = grams.Trace(term.Face.Side.Upper, trial);
                continue;
            }

            Matrices[axis] = Counts[axis] == 1 && !coefficient.ByCell
                ? grams.Plain(trial, test)
                : grams.Weighted(coefficient.ByCell, trial, test);
            identities |= trial + test == 0 && !coefficient.ByCell ? 1 << axis : 0;
        }

        Mean = Factor * Values[0];
        Variation = Values.Length == 1 ? 0 : coefficient.Variation / scale;
        bool isSquare = term is { IsSquare: true, Face: null };
        DiagonalSlot = !isSquare ? NotDiagonal
            : term.Trial.Order == 0 ? Identity
            : term.Trial.Order == grams.EnergyOrder ? term.Trial.OnlyAxis ?? NotDiagonal
            : NotDiagonal;
    }

    private LocalTerm(in LocalTerm exact)
    {
        this = exact;
        Counts[..].Fill(1);
    }

    private LocalTerm(in LocalTerm exact, int axis, int matrices)
    {
        this = exact;
        Matrices[axis] = matrices;
        identities &= ~(1 << axis);
    }

    public Term Term { get; }

    /// <summary>The coefficient's share of each product of those functions, as <see cref="LocalCoefficient.Values"/>.</summary>
    public double[] Values { get; }

    /// <summary>The term's weight, and the powers of the tile's widths.</summary>
    public double Factor { get; }

    /// <summary>That factor times the mean of a polynomial coefficient.</summary>
    public double Mean { get; }

    /// <summary>A bound on the relative change in the form if the coefficient is replaced by its mean.</summary>
    public double Variation { get; }

    /// <summary>
    /// What a constant coefficient makes of it: the eigenvalues along an axis, given by its number, the
    /// <see cref="Identity"/>, or <see cref="NotDiagonal"/>.
    /// </summary>
    public int DiagonalSlot { get; }

    /// <summary>Adds the term's moments, given the modes of a function, which lie elsewhere.</summary>
    [SkipLocalsInit]
    public void AddMoments(TileKernels kernels, double* pool, double* u, double* moments)
    {
        int size = kernels.Size;
        double* scratch = stackalloc double[(8 + 3) * size + 8];
        double* alongX = TileBuffer.Align(scratch);
        if (Term.Face is Face face)
        {
            // Only the trace counts. Under a large coefficient, the matrix's round-off on the rest of u would count too.
            kernels.Along(face.Side.Axis, new Band(trace).Rows(pool), u, alongX, add: false);
            u = alongX + (8 + 2) * size;
            kernels.Along(face.Side.Axis, new Band(trace + 1).Rows(pool), alongX, u, add: false);
        }

        for (int i = 0; i < Counts[0]; i++)
        {
            if (IsIdentity(0, i))
                kernels.Copy(u, alongX);
            else
                kernels.Along(0, Matrix(pool, 0, i), u, alongX + i * size, add: false);
        }

        Sum(kernels, pool, kernels.Dimension - 1, row: 0, alongX, alongX + 8 * size, moments, add: true);
    }

    /// <summary>The term with the mean of its coefficient.</summary>
    public LocalTerm WithMean() => new(this);

    /// <summary>The term with other test functions along an axis, given by the first of their <see cref="Matrices"/>.</summary>
    public LocalTerm WithMatrices(int axis, int first) => new(this, axis, first);

    private bool IsIdentity(int axis, int index) => index == 0 && (identities >> axis & 1) != 0;

    private double* Matrix(double* pool, int axis, int index) => new Band(Matrices[axis] + index).Rows(pool);

    /// <summary>Sums the products over the axes up to one, for one choice of the functions along the others.</summary>
    private void Sum(
        TileKernels kernels, double* pool, int axis, int row, double* alongX, double* scratch, double* target, bool add)
    {
        if (axis == 0)
        {
            kernels.Combine(Values.AsSpan(row * Counts[0], Counts[0]), Factor, alongX, target, add);
            return;
        }

        for (int k = 0; k < Counts[axis]; k++, add = true)
        {
            if (IsIdentity(axis, k))
            {
                Sum(kernels, pool, axis - 1, row * Counts[axis], alongX, scratch, target, add);
                continue;
            }

            Sum(kernels, pool, axis - 1, row * Counts[axis] + k, alongX, scratch + kernels.Size, scratch, add: false);
            kernels.Along(axis, Matrix(pool, axis, k), scratch, target, add);
        }
    }
}
