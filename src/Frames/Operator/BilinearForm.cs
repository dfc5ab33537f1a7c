namespace Frames;

/// <summary>The term weight · ∫ Dᵅu Dᵅv of an energy, with α the derivatives along each axis.</summary>
internal sealed record EnergyTerm(double Weight, int[] Derivatives);

/// <summary>An energy a(u, v) with constant coefficients. On products of functions each term is a Kronecker product.</summary>
internal sealed class BilinearForm
{
    private BilinearForm(int order, IEnumerable<EnergyTerm> terms) => (Order, Terms) = (order, [.. terms]);

    /// <summary>The order t of the derivatives, and of the boundary condition.</summary>
    public int Order { get; }

    public EnergyTerm[] Terms { get; }

    /// <summary>The constant in front of the whole energy, such as a viscosity.</summary>
    public double Factor => Terms[0].Weight;

    /// <summary>∫ ∇u · ∇v.</summary>
    public static BilinearForm Laplace(int dimension) =>
        new(1, Enumerable.Range(0, dimension).Select(axis => Term(1, dimension, axis)));

    /// <summary>∫ D²u : D²v, which equals ∫ Δu Δv for clamped functions and has no terms that mix derivatives.</summary>
    public static BilinearForm Plate(int dimension, double factor = 1) => new(2,
        from a in Enumerable.Range(0, dimension)
        from b in Enumerable.Range(0, a + 1)
        select Term(a == b ? factor : 2 * factor, dimension, a, b));

    /// <summary>
    /// Writes the energies of all products of eight functions an axis, given for each axis and derivative their squared
    /// norms at unit width, and the actual width.
    /// </summary>
    public void Diagonal(
        Span<double> energies, Func<int, int, (double[] SquaredNorms, double Width)> along, Predicate<EnergyTerm>? only = null)
    {
        energies.Clear();
        Span<double> product = stackalloc double[energies.Length];
        foreach (EnergyTerm term in only is null ? Terms : Array.FindAll(Terms, only))
        {
            product.Fill(term.Weight);
            for (int axis = 0; axis < term.Derivatives.Length; axis++)
            {
                (double[] norms, double width) = along(axis, term.Derivatives[axis]);
                double scale = Math.Pow(width, 1 - 2 * term.Derivatives[axis]);
                for (int entry = 0; entry < product.Length; entry++)
                    product[entry] *= scale * norms[Block.Slot(entry, axis)];
            }

            for (int entry = 0; entry < product.Length; entry++)
                energies[entry] += product[entry];
        }
    }

    private static EnergyTerm Term(double weight, int dimension, params int[] axes) =>
        new(weight, [.. Enumerable.Range(0, dimension).Select(axis => axes.Count(along => along == axis))]);
}
