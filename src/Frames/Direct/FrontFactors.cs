namespace Frames;

/// <summary>One front's rows of U and columns of L, and its share of the substitutions; see <see cref="PartialLU"/>.</summary>
internal sealed class FrontFactors(Front front)
{
    private readonly int pivots = front.Pivots, size = front.Size;

    /// <summary>The rows of the pivots, with L₁₁ below the diagonal; and the rows of L₂₁.</summary>
    private readonly double[] upper = GC.AllocateUninitializedArray<double>(front.Pivots * front.Size);
    private readonly double[] lower = GC.AllocateUninitializedArray<double>(front.Pivots * front.Remaining.Length);

    /// <summary>For each pivot, its row before the exchanges.</summary>
    public int[] Order { get; } = new int[front.Pivots];

    /// <summary>Copies the factors out of the front's matrix.</summary>
    public void Take(DenseView matrix)
    {
        for (int row = 0; row < pivots; row++)
            matrix.Row(row).CopyTo(Upper(row));
        for (int row = pivots; row < size; row++)
            matrix.Row(row)[..pivots].CopyTo(Lower(row));
    }

    /// <summary>x ← L⁻¹ P x. Each substitution takes a whole vector, and room for the front's part of it.</summary>
    public void SolveLower(Span<double> x, Span<double> work)
    {
        int[] unknowns = front.Unknowns;
        for (int row = 0; row < pivots; row++)
            work[row] = x[unknowns[Order[row]]] - VectorMath.Dot(Upper(row)[..row], work);
        for (int row = pivots; row < size; row++)
            x[unknowns[row]] -= VectorMath.Dot(Lower(row), work);
        Scatter(work[..pivots], x);
    }

    /// <summary>x ← U⁻¹ x.</summary>
    public void SolveUpper(Span<double> x, Span<double> work)
    {
        Gather(x, work);
        for (int row = pivots - 1; row >= 0; row--)
            work[row] = (work[row] - VectorMath.Dot(Upper(row)[(row + 1)..], work[(row + 1)..])) / Upper(row)[row];
        Scatter(work[..pivots], x);
    }

    /// <summary>x ← U⁻ᵀ x.</summary>
    public void SolveUpperTransposed(Span<double> x, Span<double> work)
    {
        Gather(x, work);
        for (int row = 0; row < pivots; row++)
        {
            work[row] /= Upper(row)[row];
            VectorMath.AddScaled(-work[row], Upper(row)[(row + 1)..], work[(row + 1)..]);
        }

        Scatter(work[..size], x);
    }

    /// <summary>x ← Pᵀ L⁻ᵀ x.</summary>
    public void SolveLowerTransposed(Span<double> x, Span<double> work)
    {
        Gather(x, work);
        for (int row = pivots; row < size; row++)
            VectorMath.AddScaled(-work[row], Lower(row), work);
        for (int row = pivots - 1; row >= 0; row--)
        {
            VectorMath.AddScaled(-work[row], Upper(row)[..row], work);
            x[front.Unknowns[Order[row]]] = work[row];
        }
    }

    private Span<double> Upper(int row) => upper.AsSpan(row * size, size);

    private Span<double> Lower(int row) => lower.AsSpan((row - pivots) * pivots, pivots);

    private void Gather(ReadOnlySpan<double> x, Span<double> part)
    {
        for (int i = 0; i < size; i++)
            part[i] = x[front.Unknowns[i]];
    }

    private void Scatter(ReadOnlySpan<double> part, Span<double> x)
    {
        for (int i = 0; i < part.Length; i++)
            x[front.Unknowns[i]] = part[i];
    }
}
