using MathNet.Numerics.Integration;

namespace Frames;

/// <summary>Integrals over faces of the boundary, by Gauss's rule between the knots.</summary>
internal static class SideIntegrals
{
    /// <summary>Exact for two functions times a coefficient of degree 7.</summary>
    private static readonly GaussLegendreRule Gauss = new(0, 1, 11);

    /// <summary>∮ u over some faces.</summary>
    public static double Of(Expansion u, Predicate<Face> isChosen) =>
        Sum(u, isChosen, (position, _, rule) => rule.Integrate(Sample(u, position, Derivative.None, rule)));

    /// <summary>
    /// ∮ (g − u) ∂ᵥw over the faces where u should be g. The conormal derivative ∂ᵥ is what integrating a form by parts leaves:
    /// the terms that differentiate the test function across the face. The two share a mesh, and a u that is null is zero.
    /// </summary>
    public static double OfMisfit(BoundaryData data, Expansion? u, WeakForm form, Expansion w) =>
        Sum(w, face => face is { IsEssential: true, Conductor: null }, (position, face, rule) =>
        {
            double[] integrand = new double[rule.Count], given = Sample(data[face].Values[0].Field, rule);
            if (u is null && !given.AsSpan().ContainsAnyExcept(0))
                return 0;
            double[] trace = u is null ? new double[rule.Count] : Sample(u, position, Derivative.None, rule);
            foreach (Term term in form.VolumeTerms.Where(term => term.Test == Derivative.Along(face.Side.Axis)))
            {
                double[] factor = Sample(new OneSidedLimit(term.Coefficient.Field, face.Side), rule);
                double[] slope = Sample(w, position, term.Trial, rule);
                for (int i = 0; i < integrand.Length; i++)
                {
                    double product = (given[i] - trace[i]) * factor[i] * slope[i];
                    integrand[i] += double.IsFinite(product) ? face.Side.Sign * term.Weight * product : 0;
                }
            }

            return rule.Integrate(integrand);
        });

    private static double Sum(Expansion u, Predicate<Face> isChosen, Func<int, Face, PieceRule, double> onSide)
    {
        Mesh mesh = u.Mesh;
        int[] leaves = [.. mesh.Descend(tile => Array.Exists(tile.Faces, isChosen)).Where(mesh.IsLeaf)];
        return u.Tiling.Workers.Sum(leaves.Length, (start, end) => (
            from position in leaves[start..end].Checked()
            from face in Array.FindAll(mesh[position].Faces, isChosen)
            select onSide(position, face, new PieceRule(Piece.OfLeaf(u, position), Gauss, face.Side))).Sum());
    }

    private static double[] Sample(Expansion u, int position, Derivative derivative, PieceRule rule)
    {
        var values = new double[rule.Count];
        Piece.OfLeaf(u, position).Sample(derivative, rule.Fractions, values);
        return values;
    }

    private static double[] Sample(Field field, PieceRule rule)
    {
        double[] x = new double[rule.Count], y = new double[rule.Count], z = new double[rule.Count];
        double[] values = new double[rule.Count];
        rule.Points(x, y, z);
        field.Evaluate(x, y, z, values);
        return values;
    }
}
