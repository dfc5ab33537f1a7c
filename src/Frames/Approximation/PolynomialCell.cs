using Frames.Approximation;

namespace Frames;

/// <summary>A box in the tree of a <see cref="PiecewisePolynomial"/>.</summary>
internal sealed class PolynomialCell(Interval[] sides, PolynomialCell? parent)
{
    /// <summary>The highest degree along each axis, three bits an axis; negative until it is asked for.</summary>
    private int degrees = -1;

    public Interval[] Sides { get; } = sides;

    public PolynomialCell? Parent { get; } = parent;

    /// <summary>The cells that result from halving one or more axes, or null for a leaf.</summary>
    public PolynomialCell[]? Children { get; set; }

    /// <summary>
    /// On a leaf, f_h = Σ c[i + 8j + 64k] L_i(ξ) L_j(η) L_k(ζ) with the cell mapped to the unit cube; on other cells, the
    /// projection of f_h. Empty where it is zero. Cells may share an array, so it is replaced and never written to.
    /// </summary>
    public double[] Coefficients
    {
        get;
        set
        {
            field = value;
            degrees = -1;
            MeanSquare = VectorMath.Dot(value, value);
        }
    } = [];

    public double Mean => Coefficients.Length == 0 ? 0 : Coefficients[0];

    /// <summary>The mean of the square of this cell's polynomial.</summary>
    public double MeanSquare { get; private set; }

    /// <summary>The squared H^-t size of f_h minus its projection on this cell, summed level by level; 0 for a leaf.</summary>
    public double Detail { get; set; }

    /// <summary>How its own level's detail is divided among the axes; zero if that is not known.</summary>
    public Point DetailByAxis { get; set; }

    /// <summary>A bound on the squared H^-t size of all of f_h on a cell with children, by Hardy's inequality.</summary>
    public double SquaredNormBound { get; set; }

    /// <summary>Whether f_h has changed below this cell since <see cref="Detail"/> was computed.</summary>
    public bool IsStale { get; set; }

    /// <summary>The error estimates, while the cell is a leaf.</summary>
    public CellEstimate? Estimate { get; set; }

    /// <summary>Coefficients with this index or more along the axis are zero; 1 for a constant.</summary>
    public int Terms(int axis)
    {
        if (degrees < 0)
            degrees = FindDegrees();
        return ((degrees >> (3 * axis)) & 7) + 1;
    }

    /// <summary>The value of this cell's polynomial.</summary>
    public double Evaluate(in Point point)
    {
        int nx = Terms(0), ny = Terms(1), nz = Terms(2);
        if (degrees == 0)
            return Mean;
        Span<double> basis = stackalloc double[3 * Legendre.Count];
        basis.Fill(1);
        for (int axis = 0; axis < Sides.Length; axis++)
            Legendre.Evaluate((point[axis] - Sides[axis].Lower) / Sides[axis].Length, basis.Slice(8 * axis, Terms(axis)));

        double sum = 0;
        for (int k = 0; k < nz; k++)
        {
            for (int j = 0; j < ny; j++)
            {
                ReadOnlySpan<double> row = Coefficients.AsSpan(8 * j + 64 * k, nx);
                sum += basis[8 + j] * basis[16 + k] * VectorMath.Dot(row, basis[..nx]);
            }
        }

        return sum;
    }

    /// <summary>The leaf of this cell's tree that holds the point, if any. Nearby points are found soonest.</summary>
    public PolynomialCell? Locate(in Point point)
    {
        PolynomialCell? cell = this;
        while (cell is not null && !cell.Sides.Holds(point))
            cell = cell.Parent;
        while (cell?.Children is PolynomialCell[] children)
        {
            int child = 0;
            while (!children[child].Sides.Holds(point))
                child++;
            cell = children[child];
        }

        return cell;
    }

    private int FindDegrees()
    {
        int x = 0, y = 0, z = 0;
        for (int i = 1; i < Coefficients.Length; i++)
        {
            if (Coefficients[i] == 0)
                continue;
            x = Math.Max(x, i & 7);
            y = Math.Max(y, (i >> 3) & 7);
            z = i >> 6;
        }

        return x + 8 * y + 64 * z;
    }
}
