using MathNet.Numerics.Integration;

namespace Frames;

/// <summary>
/// The energy-norm distance from a known function to an expansion. The squared differences are integrated, so nothing is
/// lost to cancellation. Piecewise polynomials of the known derivatives tell where the quadrature must be fine.
/// </summary>
internal sealed class EnergyDistance
{
    /// <summary>An integral over a face is one over a slab of this relative thickness.</summary>
    private const double Slab = 1e-7;

    private readonly List<Term> terms = [];
    private readonly GaussLegendreRule gauss;
    private double[] samples = [];

    /// <param name="domain">The domain.</param>
    /// <param name="frame">The frame, for its norm.</param>
    /// <param name="derivative">The known function's derivative of these orders.</param>
    public EnergyDistance(Domain domain, Frame frame, Func<int[], Field> derivative)
    {
        const string Name = "the exact solution or its derivative";

        // Exact for the square of the first power that the splines lack.
        gauss = new GaussLegendreRule(0, 1, frame.Family.Order + 1);
        IReadOnlyList<Box> pieces = frame.Pde?.Diffusion.Pieces ?? Cover.Partition(domain.Patches);
        Datum? diffusion = frame.Pde?.HasCoefficients == true ? frame.Pde.Diffusion : null;
        foreach ((double weight, int[] orders) in frame.Form.Terms)
        {
            var of = new Derivative(orders[0], orders.ElementAtOrDefault(1), orders.ElementAtOrDefault(2));
            terms.Add(new Term(weight, diffusion, of, new Datum(derivative(orders), pieces, Name)));
        }

        Field function = derivative(new int[domain.Dimension]);
        if (frame.Pde?.Reaction?.PositivePart is { IsZero: false } c)
            terms.Add(new Term(1, c, default, new Datum(function, c.Pieces, Name)));
        foreach (Face face in frame.Faces.Where(face => face.Robin is not null))
        {
            (int axis, IReadOnlyList<Box> roots) = (face.Side.Axis, face.Robin!.Pieces);
            double end = face.Side.Of(roots[0]), inner = end - face.Side.Sign * Slab * roots[0][axis].Length;
            var slab = new Interval(Math.Min(end, inner), Math.Max(end, inner));
            var guide = new Datum(new Trace(function, axis, inner), roots, Name);
            terms.Add(new Term(1 / roots[0][axis].Length, face.Robin.PositivePart, default, guide)
            {
                Known = function,
                Slab = (axis, slab),
            });
        }
    }

    /// <param name="u">The expansion.</param>
    /// <param name="guess">The distance expected, which sets how finely the known function is resolved at first.</param>
    /// <param name="stop">Asks for a rough answer soon.</param>
    public double To(Expansion u, double guess, Func<bool> stop)
    {
        while (true)
        {
            double sum = 0;
            foreach (Term term in terms)
            {
                // Points take few cells. Along a curve cells are dear, and the errors of their rules average out.
                double negligible = 0.02 * guess / Math.Sqrt(term.Factor * (term.Weight?.Size ?? 1));
                term.Guide.Approximation.Refine(negligible, maxLeaves: 3000, stop);
                sum += term.Factor * term.Guide.Approximation.Roots.Sum(cell => Over(cell, u, term, negligible * negligible));
            }

            if (!(Math.Sqrt(sum) < guess / 4) || sum == 0)
                return Math.Sqrt(sum);
            guess = Math.Sqrt(sum);
        }
    }

    private double Over(PolynomialCell cell, Expansion u, Term term, double negligible)
    {
        if (cell.Detail > negligible)
            return cell.Children!.Sum(child => Over(child, u, term, negligible));
        var box = new Box(cell.Sides);
        return term.Slab is not (int axis, Interval slab) ? Overlay.Pieces(u, box).Sum(piece => Over(piece, term))
            : box[axis].Contains(slab) ? Overlay.Pieces(u, box.With(axis, slab)).Sum(piece => Over(piece, term)) / Slab
            : 0;
    }

    private double Over(Piece piece, Term term)
    {
        var rule = new PieceRule(piece, gauss);
        int count = rule.Count;
        if (samples.Length < 5 * count)
            samples = new double[5 * count];
        Span<double> x = samples.AsSpan(0, count), y = samples.AsSpan(count, count), z = samples.AsSpan(2 * count, count);
        Span<double> known = samples.AsSpan(3 * count, count), values = samples.AsSpan(4 * count, count);
        rule.Points(x, y, z);
        term.Known.Evaluate(x, y, z, known);
        piece.Sample(term.Derivative, rule.Fractions, values);

        // In the finest tiles a point may round onto a singularity.
        for (int i = 0; i < count; i++)
            values[i] = double.IsFinite(known[i]) ? (values[i] - known[i]) * (values[i] - known[i]) : 0;
        if (term.Weight is Datum weight)
        {
            weight.Field.Evaluate(x, y, z, known);
            for (int i = 0; i < count; i++)
                values[i] *= double.IsFinite(known[i]) ? known[i] : 0;
        }

        return rule.Integrate(values);
    }

    /// <summary>factor · ∫ weight · (Dᵅ of the difference)², where the guide approximates the known function's Dᵅ.</summary>
    private sealed record Term(double Factor, Datum? Weight, Derivative Derivative, Datum Guide)
    {
        public Field Known { get; init; } = Guide.Field;

        /// <summary>For a face, the thin part of the guide's cells that stands for the whole of them.</summary>
        public (int Axis, Interval Side)? Slab { get; init; }
    }
}
