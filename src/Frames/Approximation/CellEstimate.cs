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
    /// The H^-t norm of the exact projection minus the computed one. It has no vanishing moments, so these add linearly.
    /// </summary>
    public double QuadratureError { get; set; }

    /// <summary>The axes to halve, or none where double precision allows no gain.</summary>
    public int SplitAxes { get; set; }

    /// <summary>Whether splitting cannot improve this leaf.</summary>
    public bool IsFinal => SplitAxes == 0;

    /// <summary>For each axis, the size of the terms that are too high in degree along it.</summary>
    public Point Roughness { get; set; }

    /// <summary>Whether the spectrum fails to decay, as at a jump.</summary>
    public bool IsRough { get; set; }

    /// <summary>The least and the greatest sample.</summary>
    public Interval Range { get; set; }

    /// <summary>Whether the split that made this leaf cut the quadrature error far more than at a jump or a kink.</summary>
    public bool ConvergesFast { get; set; }

    /// <summary>Whether the field has no finite integral here. Splitting then makes the polynomials grow without bound.</summary>
    public bool IsDivergent { get; set; }

    /// <summary>The largest |f − f_h| at a point that <see cref="Error"/> accounts for. Infinite if nothing is known.</summary>
    public double PointwiseBound { get; set; } = double.PositiveInfinity;

    /// <summary>How far the field's interval enclosure reaches beyond the samples, or null without an enclosure.</summary>
    public double? EnclosureExcess { get; set; }

    /// <summary>The sample farthest from the mean. The children are checked against it.</summary>
    public Sample? Extreme { get; set; }

    public HiddenFeature? HiddenFeature { get; set; }

    /// <summary>A sample of what the polynomial fails to resolve, if there is such a thing.</summary>
    public Sample? Outlier => HiddenFeature?.Sample ?? (IsRough ? Extreme : null);

    /// <summary>The effort of the last search for hidden features, 0 before the first.</summary>
    public int SearchEffort { get; set; }

    /// <summary>Iterated quadrature is worth a try for a tolerance above this.</summary>
    public double IntegrableAbove { get; set; } = double.PositiveInfinity;

    /// <summary>The last tolerance that iterated quadrature met, as far as round-off allows; null if there is none.</summary>
    public double? IntegratedTo { get; set; }

    /// <summary>Sets the axes to halve, unless one of them is too short, relative to the piece or for doubles.</summary>
    public void PlanSplit(int axes, double shortest)
    {
        SplitAxes = axes;
        for (int axis = 0; axis < Cell.Sides.Length; axis++)
        {
            Interval side = Cell.Sides[axis];
            bool hasRoom = side.CanHalve() && side.Length > shortest * Piece[axis].Length;
            if (axes.Has(axis) && !hasRoom)
                SplitAxes = 0;
        }
    }

    public bool IsContradictedBy(in Sample sample, double slack = 0) => Misfit(sample) > PointwiseBound + slack;

    /// <summary>The feature that a contradicting sample reveals.</summary>
    public HiddenFeature FeatureAt(in Sample sample, double leastHeight = 0) =>
        new(sample, Math.Max(leastHeight, Misfit(sample)));

    private double Misfit(in Sample sample) => Math.Abs(sample.Value - Cell.Evaluate(sample.At));
}
