namespace Frames;

/// <summary>The two squared errors made by putting a polynomial on each tile in place of a field.</summary>
/// <param name="Oscillation">From the field's piecewise polynomial to the tiles' polynomials. A finer mesh removes it.</param>
/// <param name="Quadrature">From the field to its piecewise polynomial. Only refining that removes it.</param>
internal readonly record struct DataError(double Oscillation, double Quadrature)
{
    public static DataError operator +(DataError a, DataError b) =>
        new(a.Oscillation + b.Oscillation, a.Quadrature + b.Quadrature);

    public static DataError operator *(double weight, DataError error) =>
        new(weight * error.Oscillation, weight * error.Quadrature);
}
