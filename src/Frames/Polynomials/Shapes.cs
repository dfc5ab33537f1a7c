using System.Collections.Concurrent;
using System.Runtime.Intrinsics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using Row = System.Runtime.Intrinsics.Vector512<double>;

namespace Frames;

/// <summary>The shapes of a segment, on a segment within it.</summary>
/// <param name="ToModes">For each shape, its modes there.</param>
/// <param name="Mass">For each shape, the mean of its square there.</param>
/// <param name="Stiffness">The same for its slope, in the units of the inner segment.</param>
internal sealed record Restriction(double[] ToModes, Row Mass, Row Stiffness);

/// <summary>
/// The basis on [0, 1] in which elements are added up: 1 − x and x in slots 0 and 1, and then the <i>bubbles</i>, the
/// eigenfunctions of −v″ among the polynomials that vanish at both ends, with unit norm in L².
/// </summary>
internal sealed class Shapes
{
    /// <summary>The slot of the first bubble.</summary>
    public const int FirstBubble = 2;

    private readonly Tiling tiling;
    private readonly Matrix<double> modesToLegendre, legendreToModes, shapesToModes, modesToShapes;
    private readonly ConcurrentDictionary<(Segment Outer, Segment Inner), Restriction> restrictions = new();
    private readonly ConcurrentDictionary<Segment, (int Modes, int Shapes)> transfers = new();
    private readonly Restriction whole;

    /// <param name="tiling">Tiles of one cell.</param>
    /// <param name="degree">That of the highest bubble. The slots beyond it only complete the basis.</param>
    public Shapes(Tiling tiling, int degree)
    {
        this.tiling = tiling;
        Degree = degree;
        var moments = new double[64];
        tiling.Reference.Integrate((x, _, values) => Legendre.Evaluate(x, values), new Interval(0, 1), 1, (0, 0), moments);
        modesToLegendre = KeepingConstants(Matrix<double>.Build.DenseOfColumnMajor(8, 8, moments));
        legendreToModes = KeepingConstants(modesToLegendre.Inverse());
        ModeEigenvalues = Rows.Of(mode => tiling.Reference.Gram[1][9 * mode]);

        (Matrix<double> shapes, Eigenvalues) = InLegendre(degree);
        shapesToModes = shapes * legendreToModes;
        modesToShapes = shapesToModes.Inverse();
        ToModes = Pool(shapesToModes);
        FromModes = Pool(modesToShapes);
        for (int end = 0; end < 2; end++)
            Overlaps[end] = Rows.Of(slot => IsBubble(slot) ? shapes.Row(end) * shapes.Row(slot) : 0);

        Row spike = Rows.Of(slot => slot == 0 ? 1 : 0) - Overlaps[0];
        Row inModes = Rows.Of(mode => Vector512.Dot(spike, Rows.Of(slot => shapesToModes[slot, mode])));
        SpikeEigenvalue = Vector512.Dot(ModeEigenvalues * inModes, inModes) / Vector512.Dot(inModes, inModes);
        whole = Restrict(shapesToModes);
    }

    public int Degree { get; }

    /// <summary>∫ b′² for each bubble, and 1 in the other slots.</summary>
    public Row Eigenvalues { get; }

    /// <summary>∫ m′² for each mode.</summary>
    public Row ModeEigenvalues { get; }

    /// <summary>For each end, ∫ ℓ b for each bubble, where ℓ is linear and 1 at that end; 0 in the other slots.</summary>
    public Row[] Overlaps { get; } = new Row[2];

    /// <summary>The Rayleigh quotient of the spike ℓ − Σ (∫ ℓ b) b.</summary>
    public double SpikeEigenvalue { get; }

    /// <summary>The pool's matrix from the shapes to the modes.</summary>
    public int ToModes { get; }

    /// <summary>Its inverse.</summary>
    public int FromModes { get; }

    /// <summary>The slots of an element's factors along an axis where its part is no point.</summary>
    public (int First, int End) Bubbles(int axis) => axis < tiling.Dimension ? (FirstBubble, Degree + 1) : (0, 1);

    /// <summary>The modes of the Legendre polynomial of a degree. Beyond a tile's own degrees they are zero.</summary>
    public Row LegendreInModes(int degree) => Rows.Of(mode => degree < Legendre.Count ? legendreToModes[degree, mode] : 0);

    /// <summary>The pool's matrices from a segment's parent to the segment, in both bases.</summary>
    public (int Modes, int Shapes) Transfer(Segment child)
    {
        if (transfers.TryGetValue(child, out (int, int) known))
            return known;
        Interval part = Within(child.Parent!, child);
        Matrix<double> modes = ModesOn(part), shapes = shapesToModes * modes * modesToShapes;

        // Exact rows for 1 − x and x, so that a constant gains no slope on a thin leaf.
        shapes.SetRow(0, [1 - part.Lower, 1 - part.Upper, 0, 0, 0, 0, 0, 0]);
        shapes.SetRow(1, [part.Lower, part.Upper, 0, 0, 0, 0, 0, 0]);
        return transfers[child] = (Pool(modes), Pool(shapes));
    }

    public Restriction Restriction(Segment outer, Segment inner) => outer == inner
        ? whole
        : restrictions.GetOrAdd((outer, inner), static (key, self) => self.Restrict(Within(key.Outer, key.Inner)), this);

    private static Interval Within(Segment outer, Segment inner) =>
        ((inner.Lower - outer.Lower) / outer.Width, (inner.Upper - outer.Lower) / outer.Width);

    /// <summary>The first function of both bases is 1, and the others have mean zero.</summary>
    private static Matrix<double> KeepingConstants(Matrix<double> change)
    {
        change.ClearRow(0);
        change.ClearColumn(0);
        change[0, 0] = 1;
        return change;
    }

    private static (Matrix<double> Shapes, Row Eigenvalues) InLegendre(int degree)
    {
        Matrix<double> shapes = Matrix<double>.Build.Dense(8, 8);
        shapes[0, 0] = shapes[1, 0] = 0.5;
        shapes[1, 1] = 0.5 / Math.Sqrt(3);
        shapes[0, 1] = -shapes[1, 1];
        for (int k = FirstBubble; k < 8; k++)
            (shapes[k, k - 2], shapes[k, k]) = Legendre.Integrated(k);

        // The integrated polynomials are orthonormal in energy, so the bubbles diagonalise their mass matrix.
        Matrix<double> integrated = shapes.SubMatrix(FirstBubble, degree - 1, 0, 8);
        Evd<double> mass = integrated.TransposeAndMultiply(integrated).Evd(Symmetricity.Symmetric);
        double Eigenvalue(int slot) => slot >= FirstBubble && slot <= degree ? 1 / mass.EigenValues[degree - slot].Real : 1;
        for (int slot = FirstBubble; slot <= degree; slot++)
            shapes.SetRow(slot, Math.Sqrt(Eigenvalue(slot)) * mass.EigenVectors.Column(degree - slot) * integrated);
        return (shapes, Rows.Of(Eigenvalue));
    }

    private bool IsBubble(int slot) => slot >= FirstBubble && slot <= Degree;

    private int Pool(Matrix<double> matrix) => tiling.Matrices.Add(matrix.ToRowMajorArray());

    /// <summary>The modes of [0, 1] in those of a part of it.</summary>
    private Matrix<double> ModesOn(Interval part)
    {
        var transposed = new double[64];
        LegendreMaps.Restriction(part, transposed);
        return modesToLegendre * Matrix<double>.Build.DenseOfColumnMajor(8, 8, transposed).Transpose() * legendreToModes;
    }

    private Restriction Restrict(Interval part) => Restrict(shapesToModes * ModesOn(part));

    private Restriction Restrict(Matrix<double> toModes)
    {
        double[] rows = toModes.ToRowMajorArray();
        double Square(int slot, Row weights) =>
            Vector512.Dot(weights * Vector512.Create(rows, 8 * slot), Vector512.Create(rows, 8 * slot));
        return new Restriction(rows, Rows.Of(slot => Square(slot, Row.One)), Rows.Of(slot => Square(slot, ModeEigenvalues)));
    }
}
