using System.Numerics.Tensors;

namespace Frames.Approximation;

/// <summary>Samples the field on a cell, projects it on the polynomials and estimates the errors.</summary>
internal sealed class Projector(Sampler sampler, DualNorm norm, double shortest)
{
    /// <summary>An axis is halved with the worst one if its error is at least this share of the worst.</summary>
    private const double Comparable = 0.35;

    private readonly int dimension = sampler.Dimension;
    private Spectrum? spectrum;
    private double[] lastConstant = [];

    /// <summary>Gives a new cell its polynomial.</summary>
    public CellEstimate Project(PolynomialCell cell, Box piece)
    {
        CellEstimate leaf = cell.Estimate = new CellEstimate(cell, piece);
        Interval? bounds = sampler.Enclose(cell.Sides);
        if (bounds is Interval known && double.IsFinite(known.Length) && known.Length <= 4 * known.Resolution())
        {
            // One sample all the same, because an enclosure may leave out the points where the field is undefined.
            Point middle = default;
            for (int axis = 0; axis < dimension; axis++)
                middle[axis] = cell.Sides[axis].Middle();
            cell.Coefficients = Constant(sampler.Evaluate([middle], piece)[0]);
            return leaf;
        }

        Span<double> nodes = stackalloc double[dimension * PanelRule.Size];
        for (int axis = 0; axis < dimension; axis++)
            PanelRule.Place(cell.Sides[axis], nodes[(axis * PanelRule.Size)..]);
        Span<double> samples = sampler.EvaluateGrid(nodes, piece);
        var range = new Interval(TensorPrimitives.Min<double>(samples), TensorPrimitives.Max<double>(samples));
        leaf.Excess = bounds is Interval wide ? Math.Max(wide.Upper - range.Upper, range.Lower - wide.Lower) : null;
        if (range.Length > 0)
        {
            Analyse(leaf, samples, range);
        }
        else
        {
            cell.Coefficients = Constant(range.Lower);
            leaf.Tolerance = 64 * range.Resolution();
        }

        return leaf;
    }

    /// <summary>Charges a leaf for a feature that its samples miss, so that it is split until they see it.</summary>
    public void Charge(CellEstimate leaf, HiddenFeature witness)
    {
        ReadOnlySpan<Interval> sides = leaf.Cell.Sides;
        int axes = 0;
        for (int axis = 0; axis < dimension; axis++)
        {
            // A feature that runs right through the cell needs no cut along its length.
            Point lower = witness.Sample.At, upper = lower;
            (lower[axis], upper[axis]) = sides[axis].Inside();
            Span<double> values = sampler.Evaluate([lower, upper], leaf.Piece);
            if (!leaf.IsContradictedBy(new Sample(lower, values[0])) || !leaf.IsContradictedBy(new Sample(upper, values[1])))
                axes |= 1 << axis;
        }

        leaf.PlanSplit(axes == 0 ? (1 << dimension) - 1 : axes, shortest);
        leaf.Error += witness.Height * Math.Sqrt(sides.Volume()) * norm.OfOscillation(sides, sides.Longest());
        leaf.Doubt += witness.Height * sides.Volume() * norm.OfMass(sides);
        (leaf.HiddenFeature, leaf.IntegrableAbove, leaf.IntegratedTo) = (witness, double.PositiveInfinity, null);
    }

    /// <summary>Neighbouring cells mostly have the same constant, and share its array.</summary>
    private double[] Constant(double value)
    {
        if (value == 0)
            return [];
        if (lastConstant.Length == 0 || lastConstant[0] != value)
        {
            lastConstant = new double[1 << (3 * dimension)];
            lastConstant[0] = value;
        }

        return lastConstant;
    }

    private void Analyse(CellEstimate leaf, Span<double> samples, Interval range)
    {
        ReadOnlySpan<Interval> sides = leaf.Cell.Sides;
        int lowest = samples.IndexOf(range.Lower), highest = samples.IndexOf(range.Upper);
        Sample low = new(sampler.PointAt(lowest), range.Lower), high = new(sampler.PointAt(highest), range.Upper);
        Sample peak = -low.Value > high.Value ? low : high;
        spectrum ??= new Spectrum(dimension);
        leaf.Cell.Coefficients = spectrum.Analyse(samples, Math.Abs(peak.Value), sides);
        leaf.Extreme = leaf.Cell.Mean > range.Middle() ? low : high;

        // In the smallest cells the rounding of the sample points could account for anything, even a singularity.
        double noise = Math.Min(spectrum.Noise, 1e-4 * Math.Abs(peak.Value));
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
        leaf.Doubt = QuadratureError(spectrum) * sides.Volume() * norm.OfMass(sides);
        leaf.Tolerance = 32 * (spectrum.Residual + spectrum.Noise) + (leaf.IsRough ? range.Length : 0);
        leaf.IntegrableAbove = leaf.IsRough ? 0 : double.PositiveInfinity;

        // A jump also spoils the quadrature, whose error does not shrink with the side, so there the sides do not count.
        if (TensorPrimitives.Max<double>(roughness) > noise)
            leaf.PlanSplit(WorstAxes(leaf.IsRough ? roughness : errors), shortest);
    }

    private void EstimateSingular(CellEstimate leaf, Spectrum seen, Singularity singularity, in Sample peak, bool hasOneSign)
    {
        // A sample that falls very near the singularity swells the spectrum, but cannot add more mass than there is.
        ReadOnlySpan<Interval> sides = leaf.Cell.Sides;
        double sampled = Math.Min(QuadratureError(seen), hasOneSign ? Math.Abs(leaf.Cell.Mean) : double.PositiveInfinity);
        leaf.Error = double.Hypot(Safety(leaf) * Length(ErrorsByAxis(sides, seen)), singularity.Norm(sides, norm));
        if (norm.Order > 0 && norm.IsAtBoundary(sides, peak.At, singularity.Axes))
        {
            // Test functions vanish here, so misplaced mass has a local effect only, and the mass may even be infinite.
            leaf.Error += sampled * Math.Sqrt(sides.Volume()) * norm.Power(singularity.Radius / 4);
            leaf.Doubt = leaf.Error;
        }
        else
        {
            leaf.Doubt = (sampled * sides.Volume() + singularity.Mass(sides)) * norm.OfMass(sides);
        }

        if (!singularity.IsIntegrable)
            (leaf.IsDivergent, leaf.Error, leaf.Doubt) = (true, Math.Max(leaf.Error, leaf.Doubt), 0);

        Point lengths = default;
        for (int axis = 0; axis < dimension; axis++)
            lengths[axis] = singularity.Axes.Has(axis) ? sides[axis].Length : 0;
        leaf.PlanSplit(WorstAxes(lengths), shortest);
    }

    /// <summary>Samples show only part of a jump's residual. The weights of the weaker norms have that much to spare.</summary>
    private double Safety(CellEstimate leaf) => leaf.IsRough && norm.Order == 0 ? 2.5 : 1.1;

    /// <summary>A term that is too high in degree along several axes is charged to the shortest, where it weighs least.</summary>
    private Point ErrorsByAxis(ReadOnlySpan<Interval> sides, Spectrum seen)
    {
        Point errors = default;
        double root = Math.Sqrt(sides.Volume());
        for (int axes = 1; axes < 1 << dimension; axes++)
        {
            double size = seen.Beyond(axes);
            int shortest = -1;
            for (int axis = 0; axis < dimension; axis++)
            {
                if (axes.Has(axis) && (shortest < 0 || sides[axis].Length < sides[shortest].Length))
                    shortest = axis;
            }

            errors[shortest] = double.Hypot(errors[shortest], size * root * norm.OfOscillation(sides, sides[shortest].Length));
        }

        return errors;
    }

    private double QuadratureError(Spectrum seen)
    {
        double error = 0;
        for (int axis = 0; axis < dimension; axis++)
        {
            (double head, double tail) = seen.Decay(axis);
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
