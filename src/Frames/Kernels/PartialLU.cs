namespace Frames;

/// <summary>
/// Gaussian elimination of the first unknowns of a dense matrix, in place, with partial pivoting among their rows:
/// P A₁₁ = L₁₁ U₁₁, P A₁₂ = L₁₁ U₁₂ and A₂₁ = L₂₁ U₁₁. The Schur complement replaces A₂₂. The diagonal of L is 1.
/// </summary>
/// <param name="matrix">A, which is square.</param>
/// <param name="order">Has an entry for each unknown to eliminate, and receives the row of A that became its row.</param>
/// <param name="lanes">The doubles in a register.</param>
/// <param name="workers">The threads.</param>
internal readonly unsafe struct PartialLU(DenseView matrix, int[] order, int lanes, Workers workers)
{
    /// <summary>So few columns or rows are not worth a product of matrices.</summary>
    private const int Narrow = 8;

    public void Run()
    {
        for (int row = 0; row < order.Length; row++)
            order[row] = row;
        for (int first = 0; first < order.Length; first += DenseProduct.Block)
        {
            Deadline.Check();
            int end = Math.Min(order.Length, first + DenseProduct.Block);
            FactorisePanel(first, end);
            Update(first, end, end..);
        }
    }

    /// <summary>About the middle of a range, at a whole number of narrow pieces from its start.</summary>
    private static int Middle(int first, int end) => first + (end - first + Narrow) / (2 * Narrow) * Narrow;

    /// <summary>Factorises some columns by halves, so that most of the work is in products.</summary>
    private void FactorisePanel(int first, int end)
    {
        if (end - first <= Narrow)
        {
            for (int column = first; column < end; column++)
                Eliminate(column, end);
            return;
        }

        int middle = Middle(first, end);
        FactorisePanel(first, middle);
        Update(first, middle, middle..end);
        FactorisePanel(middle, end);
    }

    /// <summary>Eliminates one unknown from the columns before an end.</summary>
    private void Eliminate(int column, int end)
    {
        SwapRows(column, LargestIn(column));
        double* pivotRow = matrix[column];
        double inverse = 1 / pivotRow[column];
        for (int i = column + 1; i < matrix.Rows; i++)
        {
            double* row = matrix[i];
            double multiplier = row[column] * inverse;
            row[column] = multiplier;
            for (int j = column + 1; j < end; j++)
                row[j] -= multiplier * pivotRow[j];
        }
    }

    private int LargestIn(int column)
    {
        int largest = column;
        for (int row = column + 1; row < order.Length; row++)
        {
            if (Math.Abs(matrix[row][column]) > Math.Abs(matrix[largest][column]))
                largest = row;
        }

        return largest;
    }

    private void SwapRows(int one, int other)
    {
        if (one == other)
            return;
        (order[one], order[other]) = (order[other], order[one]);
        double* a = matrix[one], b = matrix[other];
        for (int j = 0; j < matrix.Columns; j++)
            (a[j], b[j]) = (b[j], a[j]);
    }

    /// <summary>Carries the elimination of some unknowns over to later columns.</summary>
    private void Update(int first, int end, Range columns)
    {
        SubstituteForward(first, end, columns);
        Subtract(end.., first..end, columns);
    }

    /// <summary>Turns the rows of some pivots into those of U.</summary>
    private void SubstituteForward(int first, int end, Range columns)
    {
        if (end - first > Narrow)
        {
            int middle = Middle(first, end);
            SubstituteForward(first, middle, columns);
            Subtract(middle..end, first..middle, columns);
            SubstituteForward(middle, end, columns);
            return;
        }

        DenseView right = matrix[.., columns];
        for (int i = first + 1; i < end; i++)
        {
            for (int k = first; k < i; k++)
                VectorMath.AddScaled(-matrix[i][k], right.Row(k), right.Row(i));
        }
    }

    private void Subtract(Range rows, Range pivots, Range columns) =>
        DenseProduct.Add(-1, matrix[rows, pivots], matrix[pivots, columns], matrix[rows, columns], lanes, workers);
}
