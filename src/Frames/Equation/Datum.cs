namespace Frames;

/// <summary>A coefficient, or boundary data: the field, and a piecewise polynomial that approximates it in L².</summary>
internal sealed class Datum
{
    private readonly Watched watched;
    private readonly IReadOnlyList<Box> pieces;
    private readonly string name;

    public Datum(Field field, IReadOnlyList<Box> pieces, string name, bool mustBePositive = false)
    {
        (Field, this.pieces, this.name) = (field, pieces, name);
        watched = new Watched(field, pieces[0].Dimension, mustBePositive ? name : null);
        Approximation = new PiecewisePolynomial(watched, pieces, norm: 0, name);
    }

    public Field Field { get; }

    public PiecewisePolynomial Approximation { get; }

    /// <summary>The least value met so far.</summary>
    public double Least => watched.Least;

    public bool IsZero => Approximation.SquaredNorm == 0 && Approximation.Error == 0;

    /// <summary>The root mean square.</summary>
    public double Size => Math.Sqrt(Approximation.SquaredNorm / pieces.Sum(piece => piece.Volume));

    /// <summary>max(this, 0): the part of a coefficient that counts in the norm.</summary>
    public Datum PositivePart => field ??= Least >= 0 ? this : new Datum(new PositivePart(Field), pieces, name);

    /// <summary>Notes the least of the samples, which search the field thoroughly, and may insist that they be positive.</summary>
    private sealed class Watched(Field watched, int dimension, string? positiveName) : Field
    {
        public double Least { get; private set; } = double.PositiveInfinity;

        internal override void Evaluate(ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> values)
        {
            watched.Evaluate(x, y, z, values);
            for (int i = 0; i < values.Length; i++)
            {
                if (values[i] <= 0 && positiveName is not null)
                {
                    throw new ProblemException(
                        $"{positiveName} must be positive, but is {Words.Number(values[i])} at {Words.Point([x[i], y[i], z[i]], dimension)}");
                }

                Least = double.MinNumber(Least, values[i]);
            }
        }

        internal override Interval? Enclose(ReadOnlySpan<Interval> box) => watched.Enclose(box);
    }
}
