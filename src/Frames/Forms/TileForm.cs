using System.Runtime.CompilerServices;

namespace Frames;

/// <summary>
/// A weak form between the modes of one tile. The modes diagonalise both the identity and the highest derivative along an
/// axis, so those terms merge into one diagonal wherever their coefficients are constant. Immutable.
/// </summary>
internal sealed unsafe class TileForm
{
    private readonly LocalTerm[] terms;

    /// <summary>The diagonal of all terms with their means, and the tolerance from which that is the whole form.</summary>
    private readonly Diagonal whole;
    private readonly double diagonalFrom;

    public TileForm(LocalTerm[] terms)
    {
        this.terms = terms;
        whole = DiagonalWithin(double.PositiveInfinity);
        foreach (ref readonly LocalTerm term in terms.AsSpan())
        {
            double from = term.DiagonalSlot == LocalTerm.NotDiagonal ? double.PositiveInfinity : term.Variation;
            diagonalFrom = Math.Max(diagonalFrom, from);
        }
    }

    public ReadOnlySpan<LocalTerm> Terms => terms;

    /// <summary>Whether its exact product is one multiplication a mode.</summary>
    public bool IsDiagonal => diagonalFrom == 0;

    /// <summary>What the errors in its coefficients do to a solution; null if they are exact.</summary>
    public CoefficientError? Error { get; init; }

    /// <summary>Writes a(u, mode) for every mode.</summary>
    /// <param name="kernels">What to multiply with.</param>
    /// <param name="pool">The matrices.</param>
    /// <param name="eigenvalues">See <see cref="WeightedGrams.Eigenvalues"/>.</param>
    /// <param name="tolerance">A coefficient that varies by at most this share counts as its mean.</param>
    /// <param name="u">The function's modes.</param>
    /// <param name="moments">The target, which may be u itself.</param>
    public void Apply(TileKernels kernels, double* pool, double* eigenvalues, double tolerance, double* u, double* moments)
    {
        if (tolerance >= diagonalFrom)
            kernels.Diagonal(whole.Shift, whole.Weights, eigenvalues, u, moments);
        else
            ApplyTerms(kernels, pool, eigenvalues, tolerance, u, moments);
    }

    [SkipLocalsInit]
    private void ApplyTerms(TileKernels kernels, double* pool, double* eigenvalues, double tolerance, double* u, double* moments)
    {
        double* scratch = stackalloc double[TileEntry.Most + 8];
        double* function = TileBuffer.Align(scratch);
        kernels.Copy(u, function);
        Diagonal diagonal = DiagonalWithin(tolerance);
        kernels.Diagonal(diagonal.Shift, diagonal.Weights, eigenvalues, function, moments);
        foreach (ref readonly LocalTerm term in terms.AsSpan())
        {
            if (!(term.Variation <= tolerance))
                term.AddMoments(kernels, pool, function, moments);
            else if (term.DiagonalSlot == LocalTerm.NotDiagonal)
                term.WithMean().AddMoments(kernels, pool, function, moments);
        }
    }

    private Diagonal DiagonalWithin(double tolerance)
    {
        Diagonal diagonal = default;
        foreach (ref readonly LocalTerm term in terms.AsSpan())
        {
            if (!(term.Variation <= tolerance) || term.DiagonalSlot == LocalTerm.NotDiagonal)
                continue;
            if (term.DiagonalSlot == LocalTerm.Identity)
                diagonal.Shift += term.Mean;
            else
                diagonal.Weights[term.DiagonalSlot] += term.Mean;
        }

        return diagonal;
    }

    /// <summary>shift + Σ weight · eigenvalue, over the axes.</summary>
    private struct Diagonal
    {
        public double Shift;
        public PerAxis<double> Weights;
    }
}
