namespace Frames;

/// <summary>A box in the tree of a <see cref="PiecewisePolynomial"/>.</summary>
internal sealed class PolynomialCell(Interval[] sides)
{
    public Interval[] Sides { get; } = sides;

    /// <summary>The cells that partition this one, or null for a leaf.</summary>
    public PolynomialCell[]? Children { get; set; }

    /// <summary>The Legendre coefficients c[i + 8j + 64k] on a leaf; empty where the function is zero.</summary>
    public double[] Coefficients { get; set; } = [];

    /// <summary>The squared size of what the polynomials of this one cell cannot represent.</summary>
    public double Detail { get; set; }

    /// <summary>Coefficients with this index or more along the axis are zero.</summary>
    public int Terms(int axis)
    {
        int terms = 1;
        for (int i = 0; i < Coefficients.Length; i++)
        {
            if (Coefficients[i] != 0)
                terms = Math.Max(terms, ((i >> (3 * axis)) & 7) + 1);
        }

        return terms;
    }
}
