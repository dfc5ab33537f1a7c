namespace Frames.Approximation;

/// <summary>Sums over the leaves. A final leaf is one that splitting cannot improve.</summary>
/// <param name="Error">The projection error.</param>
/// <param name="FinalError">Its part on the final leaves.</param>
/// <param name="Largest">The largest projection error of a leaf that is not final.</param>
/// <param name="Doubt">The quadrature error.</param>
/// <param name="FinalDoubt">Its part on the final leaves.</param>
/// <param name="KeptDoubt">Its part on the leaves that are final or have been integrated.</param>
/// <param name="Mass">About the integral of |f_h|.</param>
/// <param name="Size">About the H^-t norm of f_h.</param>
/// <param name="SquaredNorm">The integral of f_h².</param>
internal readonly record struct Totals(
    double Error, double FinalError, double Largest, double Doubt, double FinalDoubt, double KeptDoubt,
    double Mass, double Size, double SquaredNorm)
{
    public static Totals Of(List<CellEstimate> leaves, DualNorm norm)
    {
        double squares = 0, finalSquares = 0, largest = 0, doubt = 0, finalDoubt = 0, keptDoubt = 0, mass = 0, sum = 0, lost = 0;
        foreach (CellEstimate leaf in leaves)
        {
            squares += leaf.Error * leaf.Error;

            // In L² the projection error covers misplaced mass.
            double own = norm.Order > 0 ? leaf.Doubt : 0;
            doubt += own;
            if (leaf.Axes == 0)
                (finalSquares, finalDoubt) = (finalSquares + leaf.Error * leaf.Error, finalDoubt + own);
            else
                largest = Math.Max(largest, leaf.Error);
            if (leaf.Axes == 0 || leaf.IntegratedTo is not null)
                keptDoubt += own;

            double volume = leaf.Cell.Sides.Volume();
            mass += volume * Math.Sqrt(leaf.Cell.MeanSquare);

            // Kahan's summation.
            double term = volume * leaf.Cell.MeanSquare - lost, next = sum + term;
            (lost, sum) = (next - sum - term, next);
        }

        return new Totals(
            Math.Sqrt(squares), Math.Sqrt(finalSquares), largest, doubt, finalDoubt, keptDoubt,
            mass, mass * norm.SizeOfUnitMass, sum);
    }
}
