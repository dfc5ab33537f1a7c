using System.Numerics.Tensors;

namespace Frames.Approximation;

/// <summary>Samples the field on a cell, projects it on the polynomials and estimates the errors.</summary>
internal sealed class Projector(Sampler sampler, DualNorm norm, double shortest)
{
    /// <summary>Heuristic: an axis is halved with the worst one if its error is at least this share of the worst.</summary>
    private const double Comparable = 0.35;

    /// <summary>Heuristic: an enclosure no wider than this many units of round-off shows a constant.</summary>
    private const double ConstantWidth = 4;

    /// <summary>Heuristic: the units of round-off by which a field with equal samples may vary between them.</summary>
    private const double ConstantNoise = 64;

    /// <summary>Heuristic: how far |f − f_h| at a point may exceed its root mean square.</summary>
    private const double PeakToMean = 32;

    /// <summary>
    /// Heuristic: the most of the largest sample that may pass for noise. In the smallest cells the rounding of the
    /// sample points could otherwise account for anything, even a singularity.
    /// </summary>
    private const double MostNoise = 1e-4;

    /// <summary>
    /// Heuristic: factors on the sampled projection error. Samples show only part of a jump's residual, which matters in L2;
    /// the weights of the weaker norms have that much to spare.
    /// </summary>
    private const double UsualSafety = 1.1, JumpSafety = 2.5;

    /// <summary>Heuristic: the length, in radii of a singularity on the boundary, over which test functions feel it.</summary>
    private const double BoundaryScale = 0.25;

    private readonly int dimension = sampler.Dimension;
    private Spectrum? spectrum;
    private double[] lastConstant = [];

    /// <summary>Gives a new cell its polynomial.</summary>
    public CellEstimate Project(PolynomialCell cell, Box piece)
    {
        var leaf = new CellEstimate(cell, piece);
        cell.Estimate = leaf;
        Interval? bounds = sampler.Enclose(cell.Sides);
        if (bounds is Interval known && double.IsFinite(known.Length) && known.Length <= ConstantWidth * known.Resolution())
        {
            // One sample all the same, because an enclosure may leave out the points where the field is undefined.
            cell.Coefficients = Constant(sampler.Evaluate([cell.Sides.Centre()], piece)[0]);
            return leaf;
        }

        Span<double> nodes = stackalloc double[dimension * PanelRule.Size];
        for (int axis = 0; axis < dimension; axis++)
            PanelRule.Place(cell.Sides[axis], nodes[(axis * PanelRule.Size)..]);
        Span<double> samples = sampler.EvaluateGrid(nodes, piece);
        var range = new Interval(TensorPrimitives.Min<double>(samples), TensorPrimitives.Max<double>(samples));
        leaf.EnclosureExcess = bounds is Interval wide ? Math.Max(wide.Upper - range.Upper, range.Lower - wide.Lower) : null;
        if (range.Length > 0)
        {
            Analyse(leaf, samples, range);
        }
        else
        {
            cell.Coefficients = Constant(range.Lower);
            leaf.PointwiseBound = ConstantNoise * range.Resolution();
        }

        return leaf;
    }

    /// <summary>Adds a feature that a leaf's samples miss to its errors, so that it is split until they see it.</summary>
    public void AddHiddenFeature(CellEstimate leaf, HiddenFeature feature)
    {
        ReadOnlySpan<Interval> sides = leaf.Cell.Sides;
        int axes = 0;
        for (int axis = 0; axis < dimension; axis++)
        {
            // A feature that runs right through the cell needs no cut along its length.
            Point lower = feature.Sample.At, upper = lower;
            (lower[axis], upper[axis]) = sides[axis].Inside();
            Span<double> values = sampler.Evaluate([lower, upper], leaf.Piece);
            if (!leaf.IsContradictedBy(new Sample(lower, values[0])) || !leaf.IsContradictedBy(new Sample(upper, values[1])))
                axes |= 1 << axis;
        }

        leaf.PlanSplit(axes == 0 ? (1 << dimension) - 1 : axes, shortest);
        leaf.Error += feature.Height * Math.Sqrt(sides.Volume()) * norm.OfOscillation(sides, sides.Longest());
        leaf.QuadratureError += feature.Height * sides.Volume() * norm.OfMass(sides);
        leaf.HiddenFeature = feature;
        leaf.IntegrableAbove = double.PositiveInfinity;
        leaf.IntegratedTo = null;
    }

    /// <summary>Neighbouring cells mostly have the same constant, and share its array.</summary>
    private double[] Constant(double value)
    {
        if (value == 0)
            return [];
        if (lastConstant.Length == 0 || lastConstant[0] != value)
        {
            lastConstant = new double[Legendre.TensorCount(dimension)];
            lastConstant[0] = value;
        }

        return lastConstant;
    }

    private void Analyse(CellEstimate leaf, Span<double> samples, Interval range)
    {
        ReadOnlySpan<Interval> sides = leaf.Cell.Sides;
        var low = new Sample(sampler.PointAt(samples.IndexOf(range.Lower)), range.Lower);
        var high = new Sample(sampler.PointAt(samples.IndexOf(range.Upper)), range.Upper);
        Sample peak = -low.Value > high.Value ? low : high;
        spectrum ??= new Spectrum(dimension);
        leaf.Cell.Coefficients = spectrum.Analyse(samples, Math.Abs(peak.Value), sides);
        leaf.Range = range;
        leaf.Extreme = leaf.Cell.Mean > range.Middle() ? low : high;

        double noise = Math.Min(spectrum.Noise, MostNoise * Math.Abs(peak.Value));
        Point roughness = default;
        for (int axis = 0; axis < dimension; axis++)
        {
            (double head, double tail) = spectrum.Decay(axis);
            leaf.IsRough |= tail > noise && tail > PanelRule.RoughDecay * head;
            roughness[axis] = spectrum.Roughness(axis);
        }

        leaf.Roughness = roughness;
        if (leaf.IsRough && Singularity.Fit(sampler, leaf, peak) is Singularity singularity)
        {
            spectrum.DropSentinels();
            EstimateSingular(leaf, spectrum, singularity, peak, hasOneSign: range.Lower >= 0 || range.Upper <= 0);
            return;
        }

        Point errors = ErrorsByAxis(sides, spectrum);
        leaf.Error = Safety(leaf) * Length(errors);
        leaf.QuadratureError = QuadratureError(spectrum) * sides.Volume() * norm.OfMass(sides);
        leaf.PointwiseBound = PeakToMean * (spectrum.Residual + spectrum.Noise) + (leaf.IsRough ? range.Length : 0);
        leaf.IntegrableAbove = leaf.IsRough ? 0 : double.PositiveInfinity;

        // At a jump the axes are compared without their lengths, since the quadrature error does not shrink with those.
        if (TensorPrimitives.Max<double>(roughness) > noise)
            leaf.PlanSplit(WorstAxes(leaf.IsRough ? roughness : errors), shortest);
    }

    private void EstimateSingular(
        CellEstimate leaf, Spectrum terms, Singularity singularity, in Sample peak, bool hasOneSign)
    {
        // A sample that falls very near the singularity swells the spectrum, but cannot add more mass than there is.
        ReadOnlySpan<Interval> sides = leaf.Cell.Sides;
        double sampled = Math.Min(QuadratureError(terms), hasOneSign ? Math.Abs(leaf.Cell.Mean) : double.PositiveInfinity);
        leaf.Error = double.Hypot(Safety(leaf) * Length(ErrorsByAxis(sides, terms)), singularity.Norm(sides, norm));
        if (norm.Order > 0 && norm.IsAtBoundary(sides, peak.At, singularity.Axes))
        {
            // Test functions vanish here, so misplaced mass has a local effect only, and the mass may even be infinite.
            leaf.Error += sampled * Math.Sqrt(sides.Volume()) * norm.Power(BoundaryScale * singularity.Radius);
            leaf.QuadratureError = leaf.Error;
        }
        else
        {
            leaf.QuadratureError = (sampled * sides.Volume() + singularity.Mass(sides)) * norm.OfMass(sides);
        }

        if (!singularity.IsIntegrable)
        {
            // No quadrature can help, so all of the error counts as projection error.
            leaf.IsDivergent = true;
            leaf.Error = Math.Max(leaf.Error, leaf.QuadratureError);
            leaf.QuadratureError = 0;
        }

        Point lengths = default;
        for (int axis = 0; axis < dimension; axis++)
            lengths[axis] = singularity.Axes.Has(axis) ? sides[axis].Length : 0;
        leaf.PlanSplit(WorstAxes(lengths), shortest);
    }

    private double Safety(CellEstimate leaf) => leaf.IsRough && norm.Order == 0 ? JumpSafety : UsualSafety;

    /// <summary>A term that is too high in degree along several axes counts for the shortest, where it weighs least.</summary>
    private Point ErrorsByAxis(ReadOnlySpan<Interval> sides, Spectrum terms)
    {
        Point errors = default;
        double rootOfVolume = Math.Sqrt(sides.Volume());
        for (int axes = 1; axes < 1 << dimension; axes++)
        {
            int axis = sides.ShortestAxis(axes);
            double error = terms.Beyond(axes) * rootOfVolume * norm.OfOscillation(sides, sides[axis].Length);
            errors[axis] = double.Hypot(errors[axis], error);
        }

        return errors;
    }

    private double QuadratureError(Spectrum terms)
    {
        double error = 0;
        for (int axis = 0; axis < dimension; axis++)
        {
            (double head, double tail) = terms.Decay(axis);
            error += PanelRule.QuadratureError(head, tail);
        }

        return error;
    }

    private static double Length(in Point vector) => double.Hypot(double.Hypot(vector[0], vector[1]), vector[2]);

    private int WorstAxes(in Point errors)
    {
        double worst = Math.Max(errors[0], Math.Max(errors[1], errors[2]));
        int axes = 0;
        for (int axis = 0; axis < dimension; axis++)
            axes |= errors[axis] >= Comparable * worst ? 1 << axis : 0;
        return axes;
    }
}
