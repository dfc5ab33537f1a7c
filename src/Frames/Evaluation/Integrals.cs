using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.Integration;

namespace Frames;

/// <summary>Integrals of an expansion over the domain, or over its part in a box.</summary>
internal static class Integrals
{
    /// <summary>The function's own integral. It is linear, so leaves that overlap need not be cut.</summary>
    public static double Of(Expansion function, Box? region)
    {
        if (function.Measure.IsRevolved)
            return Of(function, (_, value, _) => value, region);
        Mesh mesh = function.Mesh;
        var whole = new Interval(0, 1);
        List<double> terms = [];
        foreach (int leaf in mesh.Descend(tile => region is null || tile.Overlaps(region)).Where(mesh.IsLeaf))
        {
            PerAxis<Vector512<double>> factors = default;
            for (int axis = 0; axis < function.Tiling.Dimension; axis++)
            {
                // The first mode is the constant 1, and the others are orthogonal to it.
                Interval part = region is null ? whole : mesh[leaf].ToLocal(axis, region[axis]);
                factors[axis] = part.Contains(whole) ? Vector512.CreateScalar(1.0) : function.Tiling.Reference.IntegralOver(part);
            }

            terms.Add(mesh[leaf].Volume * function.Contract(leaf, factors));
        }

        return CompensatedSum.Of(CollectionsMarshal.AsSpan(terms));
    }

    /// <summary>An expression's integral, with one Gauss point more between knots than the function's square needs.</summary>
    public static double Of(Expansion function, Integrand integrand, Box? region)
    {
        var rule = new GaussLegendreRule(0, 1, function.Tiling.Reference.Order + 1);
        List<double> terms = [];
        double[] samples = [];
        foreach (Piece piece in Overlay.Pieces(function, region))
            terms.Add(Over(piece, integrand, rule, ref samples));
        return CompensatedSum.Of(CollectionsMarshal.AsSpan(terms));
    }

    private static double Over(Piece piece, Integrand integrand, GaussLegendreRule gauss, ref double[] samples)
    {
        var rule = new PieceRule(piece, gauss);
        int dimension = piece.Dimension, count = rule.Count;
        // Seven rows of samples: the value, three slopes and three coordinates.
        if (samples.Length < 7 * count)
            samples = new double[7 * count];
        for (int i = 0; i <= dimension; i++)
            piece.Sample(Derivative.ValueAndGradient(dimension)[i], rule.Fractions, samples.AsSpan(i * count, count));
        rule.Points(samples.AsSpan(4 * count), samples.AsSpan(5 * count), samples.AsSpan(6 * count));

        Span<double> point = stackalloc double[dimension], gradient = stackalloc double[dimension];
        for (int at = 0; at < count; at++)
        {
            for (int axis = 0; axis < dimension; axis++)
            {
                gradient[axis] = samples[(axis + 1) * count + at];
                point[axis] = samples[(axis + 4) * count + at];
            }
            samples[at] = integrand(point, samples[at], gradient);
        }

        return rule.Integrate(samples);
    }
}
