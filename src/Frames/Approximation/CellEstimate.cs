namespace Frames.Approximation;

/// <summary>A value of the field.</summary>
internal readonly record struct Sample(Point At, double Value);

/// <summary>A sample that contradicts a leaf's polynomial, and how high the feature behind it may be.</summary>
internal sealed record HiddenFeature(Sample Sample, double Height);

/// <summary>What is known about the field on a cell that has no children.</summary>
internal sealed class CellEstimate(PolynomialCell cell, Box piece)
{
    public PolynomialCell Cell { get; } = cell;

    public Box Piece { get; } = piece;

    /// <summary>The H^-t norm of the field minus its exact projection. These add in squares.</summary>
    public double Error { get; set; }

    /// <summary>
    /// The H^-t norm of the quadrature error in the projection. It has no vanishing moments, so these add as they are.
    /// </summary>
    public double Doubt { get; set; }

    /// <summary>The axes to halve, or none where double precision allows no gain.</summary>
    public int Axes { get; set; }

    /// <summary>For each axis, the size of the terms that are too high in degree along it.</summary>
    public Point Roughness { get; set; }

    /// <summary>Whether the spectrum fails to decay, as at a jump.</summary>
    public bool IsRough { get; set; }

    /// <summary>Whether the split that made this leaf removed far more doubt than it would at a jump or a kink.</summary>
    public bool SplitsWell { get; set; }

    /// <summary>Whether the field has no finite integral here. Splitting then makes the polynomials grow without bound.</summary>
    public bool IsDivergent { get; set; }

    /// <summary>The difference between field and polynomial at a point that <see cref="Error"/> accounts for.</summary>
    public double Tolerance { get; set; } = double.PositiveInfinity;

    /// <summary>How far the enclosure reaches beyond the samples, or null without an enclosure.</summary>
    public double? Excess { get; set; }

    /// <summary>The sample farthest from the mean, which the children must not lose.</summary>
    public Sample? Extreme { get; set; }

    public HiddenFeature? HiddenFeature { get; set; }

    /// <summary>A sample of what the polynomial fails to resolve, if there is such a thing.</summary>
    public Sample? Outlier => HiddenFeature?.Sample ?? (IsRough ? Extreme : null);

    /// <summary>The effort of the last search for hidden features, 0 before the first.</summary>
    public int SearchEffort { get; set; }

    /// <summary>Iterated quadrature is worth a try for a doubt above this.</summary>
    public double IntegrableAbove { get; set; } = double.PositiveInfinity;

    /// <summary>
    /// The doubt that iterated quadrature was last asked for and reached, or came as near to as round-off allows.
    /// </summary>
    public double? IntegratedTo { get; set; }

    /// <summary>Sets the axes to halve, unless one of them is too short, relative to the piece or for doubles.</summary>
    public void PlanSplit(int axes, double shortest)
    {
        Axes = axes;
        for (int axis = 0; axis < Cell.Sides.Length; axis++)
        {
            if (axes.Has(axis) && !(Cell.Sides[axis].CanHalve() && Cell.Sides[axis].Length > shortest * Piece[axis].Length))
                Axes = 0;
        }
    }

    public bool IsContradictedBy(in Sample sample, double slack = 0) =>
        Math.Abs(sample.Value - Cell.Evaluate(sample.At)) > Tolerance + slack;

    /// <summary>Makes a contradicting sample the witness of a feature of at least this height.</summary>
    public HiddenFeature Testify(in Sample sample, double height = 0) =>
        new(sample, Math.Max(height, Math.Abs(sample.Value - Cell.Evaluate(sample.At))));
}
