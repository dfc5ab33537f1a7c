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
        (Mesh mesh, Interval whole) = (function.Mesh, new Interval(0, 1));
        var terms = new double[mesh.Count];
        foreach (int leaf in Enumerable.Range(0, mesh.Count).Where(mesh.IsLeaf))
        {
            PerAxis<Vector512<double>> factors = default;
            for (int axis = 0; axis < function.Frame.Dimension; axis++)
            {
                // The first mode is the constant 1, and the others are orthogonal to it.
                Interval part = region is null ? whole : mesh[leaf].ToLocal(axis, region[axis]);
                factors[axis] = part.Contains(whole) ? Vector512.CreateScalar(1.0) : function.Frame.Reference.IntegralOver(part);
            }

            terms[leaf] = mesh[leaf].Volume * function.Contract(leaf, factors);
        }

        return CompensatedSum.Of(terms);
    }

    /// <summary>An expression's integral, with one Gauss point more between knots than the function's square needs.</summary>
    public static double Of(Expansion function, Integrand integrand, Box? region)
    {
        var rule = new GaussLegendreRule(0, 1, function.Frame.Reference.Order + 1);
        (List<double> terms, double[] samples) = ([], []);
        foreach (Piece piece in Overlay.Pieces(function, region))
            terms.Add(Over(piece, integrand, rule, ref samples));
        return CompensatedSum.Of(CollectionsMarshal.AsSpan(terms));
    }

    private static double Over(Piece piece, Integrand integrand, GaussLegendreRule rule, ref double[] samples)
    {
        int dimension = piece.Dimension;
        double[][] fractions = [[0], [0], [0]], coordinates = [[0], [0], [0]], weights = [[1], [1], [1]];
        for (int axis = 0; axis < dimension; axis++)
        {
            (double[] knots, double length, Interval side) = (piece.Knots(axis), piece.Length(axis), piece[axis]);
            Interval[] spans = [.. knots.Zip(knots.Skip(1), (lower, upper) => new Interval(lower, upper))];
            fractions[axis] = [.. spans.SelectMany(span => rule.Abscissas.Select(node => span.Lower + node * span.Length))];
            weights[axis] = [.. spans.SelectMany(span => rule.Weights.Select(weight => weight * span.Length * length))];
            coordinates[axis] = Array.ConvertAll(fractions[axis], fraction => side.Lower + fraction * side.Length);
        }

        int count = weights[0].Length * weights[1].Length * weights[2].Length;
        if (samples.Length < (dimension + 1) * count)
            samples = new double[(dimension + 1) * count];
        for (int i = 0; i <= dimension; i++)
            piece.Sample(Derivative.ValueAndGradient(dimension)[i], fractions, samples.AsSpan(i * count, count));

        Span<double> point = stackalloc double[3], gradient = stackalloc double[dimension];
        double sum = 0;
        for (int k = 0, at = 0; k < weights[2].Length; k++)
        {
            for (int j = 0; j < weights[1].Length; j++)
            {
                double line = 0;
                for (int i = 0; i < weights[0].Length; i++, at++)
                {
                    (point[0], point[1], point[2]) = (coordinates[0][i], coordinates[1][j], coordinates[2][k]);
                    for (int axis = 0; axis < dimension; axis++)
                        gradient[axis] = samples[(axis + 1) * count + at];
                    line += weights[0][i] * integrand(point[..dimension], samples[at], gradient);
                }

                sum += weights[2][k] * weights[1][j] * line;
            }
        }

        return sum;
    }
}
