namespace Frames.Approximation;

/// <summary>Sums over the leaves. A final leaf is one that splitting cannot improve.</summary>
/// <param name="Error">The projection error.</param>
/// <param name="FinalError">Its part on the final leaves.</param>
/// <param name="LargestError">The largest projection error of a leaf that is not final.</param>
/// <param name="QuadratureError">The error in the moments.</param>
/// <param name="FinalQuadratureError">Its part on the final leaves.</param>
/// <param name="SettledQuadratureError">Its part on the leaves that are final or have had iterated quadrature.</param>
/// <param name="Mass">About the integral of |f_h|.</param>
/// <param name="Size">About the H^-t norm of f_h.</param>
/// <param name="SquaredNorm">The integral of f_h².</param>
internal readonly record struct LeafTotals(
    double Error, double FinalError, double LargestError,
    double QuadratureError, double FinalQuadratureError, double SettledQuadratureError,
    double Mass, double Size, double SquaredNorm)
{
    public static LeafTotals Of(List<CellEstimate> leaves, DualNorm norm)
    {
        double squares = 0, finalSquares = 0, largest = 0;
        double quadrature = 0, finalQuadrature = 0, settledQuadrature = 0;
        double mass = 0;
        KahanSum squaredNorm = default;
        foreach (CellEstimate leaf in leaves)
        {
            // In L2 the projection error covers the quadrature error.
            double quadratureError = norm.Order > 0 ? leaf.QuadratureError : 0;
            squares += leaf.Error * leaf.Error;
            quadrature += quadratureError;
            if (leaf.IsFinal)
            {
                finalSquares += leaf.Error * leaf.Error;
                finalQuadrature += quadratureError;
            }
            else
            {
                largest = Math.Max(largest, leaf.Error);
            }

            if (leaf.IsFinal || leaf.IntegratedTo is not null)
                settledQuadrature += quadratureError;

            double volume = leaf.Cell.Sides.Volume();
            mass += volume * Math.Sqrt(leaf.Cell.MeanSquare);
            squaredNorm.Add(volume * leaf.Cell.MeanSquare);
        }

        return new LeafTotals(
            Math.Sqrt(squares), Math.Sqrt(finalSquares), largest,
            quadrature, finalQuadrature, settledQuadrature,
            mass, mass * norm.SizeOfUnitMass, squaredNorm.Value);
    }

    private struct KahanSum
    {
        private double compensation;

        public double Value { get; private set; }

        public void Add(double term)
        {
            double corrected = term - compensation;
            double next = Value + corrected;
            compensation = next - Value - corrected;
            Value = next;
        }
    }
}
