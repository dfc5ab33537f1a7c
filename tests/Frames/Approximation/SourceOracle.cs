using CsCheck;
using MathNet.Numerics.Integration;

namespace Frames.Tests.Core;

/// <summary>Measures piecewise polynomials with quadrature that shares nothing with theirs.</summary>
internal static class SourceOracle
{
    private static readonly GaussLegendreRule Gauss = new(0, 1, 32);

    public static Box[] LShape { get; } = [new((-1, 0), (-1, 1)), new((0, 1), (-1, 0))];

    public static Box[] Cube(int dimension) => [new Box([.. Enumerable.Repeat(new Interval(0, 1), dimension)])];

    public static PiecewisePolynomial Approximate(Field field, Box[] pieces, double target, int norm = 1)
    {
        var polynomial = new PiecewisePolynomial(field, pieces, norm, "the source");
        polynomial.Refine(target, 100_000);
        return polynomial;
    }

    /// <summary>Checks a property on the same pseudo-random positions in [0, 1)³ in every run.</summary>
    public static void ForPositions(int count, Action<double, double, double> property)
    {
        var random = new PCG(1, 2024);
        Gen<double> coordinate = Gen.Int[0, 999_999_936].Select(i => i / 999_999_937.0);
        for (int i = 0; i < count; i++)
        {
            (double x, double y, double z) = Gen.Select(coordinate, coordinate, coordinate).Generate(random, null, out _);
            property(x, y, z);
        }
    }

    public static IEnumerable<PolynomialCell> Cells(IEnumerable<PolynomialCell> roots)
    {
        var pending = new Stack<PolynomialCell>(roots);
        while (pending.TryPop(out PolynomialCell cell))
        {
            yield return cell;
            foreach (PolynomialCell child in cell.Children ?? [])
                pending.Push(child);
        }
    }

    public static IEnumerable<PolynomialCell> LeavesOf(PiecewisePolynomial f) =>
        Cells(f.Roots).Where(cell => cell.Children is null);

    /// <summary>The integral of f_h times g(x) g(y) g(z).</summary>
    public static double Integral(PiecewisePolynomial f, Func<double, double> g)
    {
        var moments = new Dictionary<Interval, double[]>();
        double[] Cached(Interval side)
        {
            if (!moments.ContainsKey(side))
                moments[side] = Moments(side, g);
            return moments[side];
        }

        double Term(PolynomialCell leaf)
        {
            double[][] m = [.. leaf.Sides.Select(Cached)];
            double sum = 0;
            for (int i = 0; i < leaf.Coefficients.Length; i++)
            {
                double term = leaf.Coefficients[i];
                for (int axis = 0; axis < m.Length; axis++)
                    term *= m[axis][(i >> (3 * axis)) & 7];
                sum += term;
            }

            return sum;
        }

        return LeavesOf(f).Select(Term).OrderBy(Math.Abs).Sum();
    }

    /// <summary>The integral of f_h times the first Dirichlet eigenfunction of the unit cube.</summary>
    public static double Load(PiecewisePolynomial f) => Integral(f, x => Math.Sin(Math.PI * x));

    /// <summary>The H¹ seminorm of that eigenfunction.</summary>
    public static double ModeNorm(int dimension) => Math.PI * Math.Sqrt(dimension / Math.Pow(2, dimension));

    /// <summary>The L2 norm of f − f_h in 1D, where f(centre + u) = profile(u) is smooth but at u = 0.</summary>
    public static double L2Error(PiecewisePolynomial f, double centre, Func<double, double> profile) =>
        Math.Sqrt(LeavesOf(f).Sum(leaf => Graded(Shifted(leaf, centre), u => Math.Pow(profile(u) - Value(leaf, centre, u), 2))));

    /// <summary>
    /// The H⁻¹ norm of f − f_h on [0, 1], from an antiderivative of that profile: the spread of the error's antiderivative.
    /// </summary>
    public static double DualError(PiecewisePolynomial f, double centre, Func<double, double> antiderivative)
    {
        double start = -antiderivative(-centre);
        double mean = 0, square = 0;
        foreach (PolynomialCell leaf in LeavesOf(f).OrderBy(leaf => leaf.Sides[0].Lower))
        {
            Interval side = Shifted(leaf, centre);
            double Difference(double u) => start + antiderivative(u) - Plain((side.Lower, u), v => Value(leaf, centre, v));
            mean += Graded(side, Difference, levels: 8);
            square += Graded(side, u => Math.Pow(Difference(u), 2), levels: 8);
            start -= leaf.Mean * leaf.Sides[0].Length;
        }

        return Math.Sqrt(Math.Max(0, square - mean * mean));
    }

    private static double[] Moments(Interval side, Func<double, double> g)
    {
        double[] moments = new double[Legendre.Count], basis = new double[Legendre.Count];
        for (int i = 0; i < Gauss.Order; i++)
        {
            Legendre.Evaluate(Gauss.GetAbscissa(i), basis);
            double weight = side.Length * Gauss.GetWeight(i) * g(side.Lower + side.Length * Gauss.GetAbscissa(i));
            for (int k = 0; k < moments.Length; k++)
                moments[k] += weight * basis[k];
        }

        return moments;
    }

    private static Interval Shifted(PolynomialCell leaf, double centre) =>
        (leaf.Sides[0].Lower - centre, leaf.Sides[0].Upper - centre);

    private static double Value(PolynomialCell leaf, double centre, double u)
    {
        Span<double> basis = stackalloc double[Legendre.Count];
        Legendre.Evaluate((u - Shifted(leaf, centre).Lower) / leaf.Sides[0].Length, basis);
        double sum = 0;
        for (int k = 0; k < leaf.Coefficients.Length; k++)
            sum += leaf.Coefficients[k] * basis[k];
        return sum;
    }

    private static double Plain(Interval side, Func<double, double> g)
    {
        double sum = 0;
        for (int i = 0; i < Gauss.Order; i++)
            sum += Gauss.GetWeight(i) * g(side.Lower + side.Length * Gauss.GetAbscissa(i));
        return sum * side.Length;
    }

    /// <summary>Gauss rules on panels that shrink geometrically towards 0.</summary>
    private static double Graded(Interval side, Func<double, double> g, int levels = 200)
    {
        if (side.Upper <= 0)
            return Graded((-side.Upper, -side.Lower), u => g(-u), levels);
        if (side.Lower < 0)
            return Graded((side.Lower, 0), g, levels) + Graded((0, side.Upper), g, levels);
        double sum = 0, upper = side.Upper;
        for (; levels > 0 && upper / 8 > side.Lower; levels--, upper /= 8)
            sum += Plain((upper / 8, upper), g);
        return sum + Plain((side.Lower, upper), g);
    }
}
