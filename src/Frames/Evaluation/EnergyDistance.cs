using MathNet.Numerics.Integration;

namespace Frames;

/// <summary>
/// The distance in a norm from a known function to an expansion. The differences are integrated, so nothing is lost to
/// cancellation. Piecewise polynomials of the known derivatives, the guides, tell where the quadrature must be fine.
/// </summary>
internal sealed class EnergyDistance
{
    /// <summary>An integral over a face is one over a slab of this relative thickness.</summary>
    private const double Slab = 1e-7;

    /// <summary>The share of the distance that the guides may miss.</summary>
    private const double GuideShare = 0.02;

    /// <summary>Points take few cells. Along a curve cells are dear, and the errors of their rules average out.</summary>
    private const int MostCells = 3000;

    private const string Name = "the exact solution or its derivative";

    private readonly Func<Integral>[] plans;

    /// <summary>Each is kept only while it is whole, so a measurement that was stopped can be taken up again.</summary>
    private readonly Integral?[] integrals;
    private readonly GaussLegendreRule gauss;
    private double[] samples = [];

    /// <param name="norm">The norm's form.</param>
    /// <param name="order">That of the splines.</param>
    /// <param name="known">The known function's derivatives.</param>
    /// <param name="excluded">Boxes that do not count.</param>
    public EnergyDistance(WeakForm norm, int order, Func<Derivative, Field> known, Box[]? excluded = null)
    {
        // Exact for the square of the first power that the splines lack.
        gauss = new GaussLegendreRule(0, 1, order + 1);

        // Terms that may cancel each other need the same quadrature.
        bool IsCoupled(Term term) => norm.HasMixedTerms && norm.IsPrincipal(term);
        IEnumerable<Term[]> groups = norm.Terms.GroupBy(term => IsCoupled(term) ? null : term).Select(terms => terms.ToArray());
        plans = [.. groups.Select(Func<Integral> (terms) => () => Plan(terms, known, excluded ?? []))];
        integrals = new Integral?[plans.Length];
    }

    /// <param name="u">The expansion.</param>
    /// <param name="guess">The distance expected, which sets how finely the known function is resolved at first.</param>
    public double To(Expansion u, double guess)
    {
        while (true)
        {
            double sum = 0;
            for (int i = 0; i < integrals.Length; i++)
            {
                Integral integral = integrals[i] ?? plans[i]();
                integrals[i] = null;
                double negligible = GuideShare * guess / Math.Sqrt(integral.Size);
                foreach (Coefficient guide in integral.Guides)
                    guide.Approximation.Refine(negligible, MostCells);
                integrals[i] = integral;
                sum += integral.Factor * Boxes(integral, negligible * negligible).Sum(box => Over(box, u, integral));
            }

            double distance = Math.Sqrt(Math.Max(sum, 0));
            if (!(distance < guess / 4) || distance == 0)
                return distance;
            guess = distance;
        }
    }

    private static Integral Plan(Term[] terms, Func<Derivative, Field> known, Box[] excluded)
    {
        Derivative[] derivatives = [.. terms.Select(term => term.Trial).Distinct()];
        Field[] fields = [.. derivatives.Select(known)];
        IReadOnlyList<Box> pieces = terms.Select(term => term.Coefficient.Pieces).MaxBy(boxes => boxes.Count)!;
        foreach (Box hole in terms[0].Face is null ? excluded : [])
            pieces = [.. pieces.SelectMany(piece => Cover.Subtract(piece, hole))];
        if (terms[0].Face?.Side is not Side side)
            return new Integral(terms, derivatives, fields, [.. fields.Select(field => new Coefficient(field, pieces, Name))]);

        double width = pieces[0][side.Axis].Length;
        double end = side.Of(pieces[0]), inner = end - side.Sign * Slab * width;
        Coefficient[] guides = [.. fields.Select(field => new Coefficient(new Trace(field, side.Axis, inner), pieces, Name))];
        return new Integral(terms, derivatives, fields, guides)
        {
            Factor = 1 / width,
            Slab = (side.Axis, new Interval(Math.Min(end, inner), Math.Max(end, inner))),
        };
    }

    /// <summary>Disjoint boxes on each of which every guide is a polynomial, up to a negligible square.</summary>
    private static IEnumerable<Box> Boxes(Integral integral, double negligible)
    {
        IEnumerable<Box> Within(PolynomialCell cell, Box box) => !box.Overlaps(cell.Sides) ? []
            : cell.Detail > negligible ? cell.Children!.SelectMany(child => Within(child, box))
            : [box.Intersect(cell.Sides)];
        return integral.Guides.Aggregate(
            (IEnumerable<Box>)integral.Guides[0].Pieces,
            (boxes, guide) => boxes.SelectMany(box => guide.Approximation.RootsOver(box).SelectMany(cell => Within(cell, box))));
    }

    private double Over(Box box, Expansion u, Integral integral)
    {
        double OverPieces(Box region) => Overlay.Pieces(u, region).Sum(piece => Over(piece, integral));
        return integral.Slab is not (int axis, Interval slab) ? OverPieces(box)
            : box[axis].Contains(slab) ? OverPieces(box.With(axis, slab)) / Slab
            : 0;
    }

    private double Over(Piece piece, Integral integral)
    {
        var rule = new PieceRule(piece, gauss);
        int count = rule.Count;
        // Rows of samples: three coordinates, a field, the integrand, and then a difference for each derivative.
        int length = (5 + integral.Derivatives.Length) * count;
        if (samples.Length < length)
            samples = new double[length];
        Span<double> Row(int row) => samples.AsSpan(row * count, count);
        Span<double> Difference(Derivative derivative) => Row(5 + Array.IndexOf(integral.Derivatives, derivative));
        Span<double> x = Row(0), y = Row(1), z = Row(2), given = Row(3), integrand = Row(4);
        rule.Points(x, y, z);

        foreach ((Derivative derivative, Field known) in integral.Derivatives.Zip(integral.Known))
        {
            Span<double> difference = Difference(derivative);
            known.Evaluate(x, y, z, given);
            piece.Sample(derivative, rule.Fractions, difference);

            // In the finest tiles a point may round onto a singularity.
            for (int i = 0; i < count; i++)
                difference[i] = double.IsFinite(given[i]) ? difference[i] - given[i] : 0;
        }

        integrand.Clear();
        foreach (Term term in integral.Terms)
        {
            term.Coefficient.Field.Evaluate(x, y, z, given);
            Span<double> trial = Difference(term.Trial), test = Difference(term.Test);
            for (int i = 0; i < count; i++)
                integrand[i] += double.IsFinite(given[i]) ? term.Weight * given[i] * trial[i] * test[i] : 0;
        }

        return rule.Integrate(integrand);
    }

    /// <summary>
    /// Some terms that are integrated together, with the known function and a guide for each of their derivatives.
    /// </summary>
    private sealed record Integral(Term[] Terms, Derivative[] Derivatives, Field[] Known, Coefficient[] Guides)
    {
        public double Factor { get; init; } = 1;

        /// <summary>For a face, the thin part of the guide's cells that stands for the whole of them.</summary>
        public (int Axis, Interval Side)? Slab { get; init; }

        /// <summary>The typical weight of a squared difference.</summary>
        public double Size => Factor * Terms.Max(term => term.Weight * term.Coefficient.Size);
    }
}
