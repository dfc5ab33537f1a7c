using Frames.Approximation;

namespace Frames;

/// <summary>A coefficient, or boundary data: the field, and a piecewise polynomial that approximates it in L².</summary>
internal sealed class Datum
{
    /// <summary>Beyond so many pieces, jumps are left to the piecewise polynomial's own cells.</summary>
    private const int MostPieces = 20_000;

    private readonly Watched watched;
    private readonly string name;

    public Datum(Field field, IReadOnlyList<Box> pieces, string name)
        : this(new Watched(field, pieces[0].Dimension, positiveName: null), pieces, name, [])
    {
    }

    private Datum(Watched watched, IReadOnlyList<Box> pieces, string name, Crease[] creases)
    {
        (this.watched, Pieces, this.name, Creases) = (watched, pieces, name, creases);
        Approximation = new PiecewisePolynomial(watched, pieces, norm: 0, name);
    }

    public Field Field => watched.Field;

    /// <summary>The disjoint boxes on which it is given.</summary>
    public IReadOnlyList<Box> Pieces { get; }

    /// <summary>Where a <see cref="Coefficient"/> jumps.</summary>
    public Crease[] Creases { get; }

    public PiecewisePolynomial Approximation { get; }

    /// <summary>The least value met so far.</summary>
    public double Least => watched.Least;

    public bool IsZero => Approximation.SquaredNorm == 0 && Approximation.Error == 0;

    public bool IsConstant => Approximation.Error == 0 && Approximation.Cells.All(cell => cell.Mean == Least);

    /// <summary>The root mean square.</summary>
    public double Size => Math.Sqrt(Approximation.SquaredNorm / Pieces.Sum(piece => piece.Volume));

    /// <summary>max(this, 0): the part of a coefficient that counts in the norm.</summary>
    public Datum PositivePart => field ??= Least >= 0 ? this : new Datum(new PositivePart(Field), Pieces, name);

    /// <summary>A datum whose pieces are cut where it jumps, so that no contrast is too large for it to be exact.</summary>
    public static Datum Coefficient(Field field, IReadOnlyList<Box> pieces, string name, bool mustBePositive = false)
    {
        var watched = new Watched(field, pieces[0].Dimension, mustBePositive ? name : null);
        var datum = new Datum(watched, pieces, name, []);

        // A cell shows one jump at a time, so look again in the new pieces.
        while (Jumps.Planes(field, datum.Approximation, scan: true).Except(datum.Creases).ToArray() is { Length: > 0 } found)
        {
            if (Jumps.Cut(datum.Pieces, found) is not { Count: <= MostPieces } cut)
                break;
            datum = new Datum(watched, cut, name, [.. datum.Creases, .. found]);
        }

        watched.Descend(datum.Pieces);
        if (mustBePositive && datum.Least <= 1e-13 * datum.Size)
            throw watched.NotPositive($"falls to 0 beside its typical value {Words.Number(datum.Size)}");
        return datum;
    }

    /// <summary>
    /// Notes the least of the samples, which search the field thoroughly, and may insist that they be positive.
    /// </summary>
    private sealed class Watched(Field watched, int dimension, string? positiveName) : Field
    {
        private Point lowest;

        public Field Field => watched;

        public double Least { get; private set; } = double.PositiveInfinity;

        internal override int? FlatAxis => watched.FlatAxis;

        /// <summary>Walks downhill from the lowest sample, within its piece: a smooth minimum lies between samples.</summary>
        public void Descend(IReadOnlyList<Box> pieces)
        {
            if (pieces.FirstOrDefault(piece => piece.Sides.Holds(lowest)) is not Box piece)
                return;
            for (double step = 0.25; step > 1e-15; step *= 0.7)
            {
                foreach (Side side in Side.All(dimension))
                {
                    (Point next, Interval range) = (lowest, piece[side.Axis]);
                    next[side.Axis] = range.Inside().Clamp(next[side.Axis] + side.Sign * step * range.Length);
                    ValueAt(next);
                }
            }
        }

        public ProblemException NotPositive(string fault)
        {
            // Samples keep a hair's breadth from the sides, which the user need not see.
            double[] point = [.. Enumerable.Range(0, dimension).Select(axis => Math.Round(lowest[axis], 13) + 0.0)];
            return new ProblemException($"{positiveName} must be positive, but {fault} at {Words.Point(point)}");
        }

        internal override void Evaluate(
            ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> values)
        {
            watched.Evaluate(x, y, z, values);
            for (int i = 0; i < values.Length; i++)
            {
                if (values[i] < Least)
                    (Least, lowest[0], lowest[1], lowest[2]) = (values[i], x[i], y[i], z[i]);
            }

            if (Least <= 0 && positiveName is not null)
                throw NotPositive($"is {Words.Number(Least)}");
        }

        internal override Interval? Enclose(ReadOnlySpan<Interval> box) => watched.Enclose(box);
    }
}
