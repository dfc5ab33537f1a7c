using System.Numerics.Tensors;

namespace Frames.Approximation;

/// <summary>
/// The moments of a cell that a jump or a kink runs through, by one adaptive quadrature inside another. The innermost lines
/// run across the jump. The outer integrals are cut where it meets the cell's edges, which leaves them smooth.
/// </summary>
internal sealed class IteratedQuadrature(Sampler sampler, DualNorm norm)
{
    private const int Size = PanelRule.Size, Count = Legendre.Count;

    /// <summary>
    /// Heuristic: an outer integral with more panels has a singular point, which splitting the cell handles better.
    /// </summary>
    private const int MostPanels = 64;

    /// <summary>Heuristic: after a failure, only a tolerance this many times looser is tried.</summary>
    private const double RetryFactor = 1000;

    /// <summary>Heuristic: the share of an integral's tolerance that the integrals inside it get.</summary>
    private const double InnerShare = 0.25;

    /// <summary>Heuristic: cuts within this many units of round-off are the same jump, seen on different edges.</summary>
    private const double SameCut = 8;

    private readonly int dimension = sampler.Dimension;
    private readonly LineQuadrature lines = new(sampler);

    /// <summary>The axes from the innermost to the outermost.</summary>
    private readonly int[] order = new int[sampler.Dimension];

    /// <summary>The count of the sampler's evaluations at which the present leaf is given up.</summary>
    private long evaluationLimit;

    /// <summary>Heuristic: the most evaluations for one leaf.</summary>
    private int EvaluationsPerLeaf => dimension < 3 ? 400_000 : 4_000_000;

    /// <summary>Recomputes a leaf's coefficients to a tolerance in H^-t, or notes that this is out of reach.</summary>
    public void Integrate(CellEstimate leaf, double tolerance)
    {
        ReadOnlySpan<Interval> sides = leaf.Cell.Sides;
        PutRoughestInnermost(leaf.Roughness);
        evaluationLimit = sampler.Evaluations + EvaluationsPerLeaf;

        Span<double> moments = stackalloc double[Legendre.TensorCount(dimension)];
        double weight = sides.Volume() * norm.OfMass(sides);
        if (Integrate(leaf, dimension - 1, default, tolerance / weight, moments) is not double error)
        {
            leaf.IntegrableAbove = RetryFactor * tolerance;
            leaf.IntegratedTo = null;
            return;
        }

        // A large correction means that the samples missed much, and so did the error estimate made from them.
        double[] coefficients = InAxisOrder(moments);
        double[] sampled = leaf.Cell.Coefficients;
        double correction = sampled.Length == 0
            ? Math.Sqrt(VectorMath.Dot(coefficients, coefficients))
            : TensorPrimitives.Distance<double>(coefficients, sampled);
        correction *= Math.Sqrt(sides.Volume()) * norm.OfOscillation(sides, sides[order[0]].Length);
        leaf.Error = Math.Max(leaf.Error, correction);
        leaf.Cell.Coefficients = coefficients;
        leaf.QuadratureError = error * weight;
        leaf.IntegratedTo = tolerance;
    }

    private void PutRoughestInnermost(in Point roughness)
    {
        Span<double> keys = stackalloc double[dimension];
        for (int axis = 0; axis < dimension; axis++)
        {
            order[axis] = axis;
            keys[axis] = -roughness[axis];
        }

        keys.Sort(order.AsSpan());
    }

    /// <summary>
    /// The moments over the axes order[0..level], the last fastest, with the other coordinates fixed.
    /// Returns their error, or null on giving up.
    /// </summary>
    private double? Integrate(CellEstimate leaf, int level, in Point through, double tolerance, Span<double> moments)
    {
        int axis = order[level];
        int inner = moments.Length / Count;
        if (level == 0)
        {
            bool isDone = lines.Integrate(leaf, axis, [through], tolerance);
            lines.Moments[..Count].CopyTo(moments);
            return isDone ? lines.Errors[0] : null;
        }

        Span<Interval> panels = stackalloc Interval[MostPanels];
        Span<double> x = stackalloc double[Size];
        Span<double> errors = stackalloc double[Size];
        Span<double> slices = stackalloc double[Size * inner];
        Interval side = leaf.Cell.Sides[axis], inside = side.Inside();
        int count = CutAtEdges(leaf, level, through, tolerance, panels);
        double total = 0;
        moments.Clear();
        for (int next = 0; next < count; next++)
        {
            Interval panel = panels[next];
            PanelRule.Place(panel, x);
            TensorPrimitives.Clamp(x, inside.Lower, inside.Upper, x);
            if (sampler.Evaluations > evaluationLimit)
                return null;
            if (!IntegrateSlices(leaf, level, through, x, InnerShare * tolerance, slices, errors))
                return null;

            double share = panel.Length / side.Length;
            double innerError = VectorMath.Dot(errors, PanelRule.Weights);
            (double error, double noise) = EstimateError(leaf.Cell.Sides, slices);
            if (error * share <= tolerance || error <= noise + innerError || !panel.CanHalve())
            {
                Accumulate((panel.Lower - side.Lower) / side.Length, share, slices, moments);
                total += share * (error + innerError);
                continue;
            }

            if (count + 2 > MostPanels)
                return null;
            panels[count++] = (panel.Lower, panel.Middle());
            panels[count++] = (panel.Middle(), panel.Upper);
        }

        return count > 0 ? total : null;
    }

    /// <summary>
    /// Cuts a side at the jumps on the edges along it. Returns the number of panels, or 0 if they are too many.
    /// </summary>
    private int CutAtEdges(CellEstimate leaf, int level, in Point through, double tolerance, Span<Interval> panels)
    {
        Span<Point> edges = stackalloc Point[1 << level];
        edges.Fill(through);
        for (int inner = 0; inner < level; inner++)
        {
            Interval inside = leaf.Cell.Sides[order[inner]].Inside();
            for (int edge = 0; edge < edges.Length; edge++)
                edges[edge][order[inner]] = edge.Has(inner) ? inside.Upper : inside.Lower;
        }

        if (!lines.Integrate(leaf, order[level], edges, tolerance) || lines.Jumps.Length >= MostPanels)
            return 0;
        Interval side = leaf.Cell.Sides[order[level]];
        Span<double> cuts = stackalloc double[lines.Jumps.Length];
        for (int i = 0; i < cuts.Length; i++)
            cuts[i] = lines.Jumps[i].At;
        cuts.Sort();

        int count = 0;
        double start = side.Lower;
        foreach (double cut in cuts)
        {
            if (cut - start > SameCut * side.Resolution())
            {
                panels[count++] = (start, cut);
                start = cut;
            }
        }

        panels[count] = (start, side.Upper);
        return count + 1;
    }

    /// <summary>The inner moments, and their errors, at each node of a panel.</summary>
    private bool IntegrateSlices(
        CellEstimate leaf, int level, in Point through, ReadOnlySpan<double> x, double tolerance,
        Span<double> slices, Span<double> errors)
    {
        Span<Point> points = stackalloc Point[Size];
        points.Fill(through);
        for (int i = 0; i < Size; i++)
            points[i][order[level]] = x[i];
        if (level == 1)
        {
            if (!lines.Integrate(leaf, order[0], points, tolerance) || !JumpsRunThrough())
                return false;
            lines.Moments.CopyTo(slices);
            lines.Errors.CopyTo(errors);
            return true;
        }

        for (int i = 0, inner = slices.Length / Size; i < Size; i++)
        {
            if (Integrate(leaf, level - 1, points[i], tolerance, slices.Slice(i * inner, inner)) is not double error)
                return false;
            errors[i] = error;
        }

        return true;
    }

    /// <summary>
    /// Whether all Gauss lines met equally many jumps. If not, a shape has a tip here, which the lines near it may miss.
    /// </summary>
    private bool JumpsRunThrough()
    {
        Span<int> counts = stackalloc int[Size];
        foreach ((int line, _) in lines.Jumps)
            counts[line]++;
        return !counts[1..^1].ContainsAnyExcept(counts[1]);
    }

    /// <summary>The error of a panel, from one combination of the lowest inner moments, and its level of round-off.</summary>
    private (double Error, double Noise) EstimateError(ReadOnlySpan<Interval> sides, ReadOnlySpan<double> slices)
    {
        // The weights are arbitrary, so that no symmetry of the field makes the moments cancel.
        Span<double> mix = stackalloc double[Size];
        for (int i = 0, inner = slices.Length / Size; i < Size; i++)
        {
            ReadOnlySpan<double> slice = slices.Slice(i * inner, inner);
            mix[i] = slice[0] + 0.37 * slice[1] + 0.11 * slice[2];
            if (inner > Count)
                mix[i] += 0.29 * slice[Count] + 0.13 * slice[Count + 1];
        }

        // Heuristic: a few units of round-off in the values, and the rounding of the points relative to the cell.
        double precision = 4 * Boxes.Epsilon;
        for (int axis = 0; axis < dimension; axis++)
            precision += sides[axis].Resolution() / sides[axis].Length;
        return (PanelRule.QuadratureError(mix), 4 * precision * Math.Abs(TensorPrimitives.MaxMagnitude(slices)));
    }

    /// <summary>Adds a panel, which covers [start, start + share] of the unit side, to the moments.</summary>
    private static void Accumulate(double start, double share, ReadOnlySpan<double> slices, Span<double> moments)
    {
        Span<double> rule = stackalloc double[Size * Count];
        Span<double> sum = stackalloc double[moments.Length];
        for (int i = 1; i < Size - 1; i++)
        {
            Span<double> row = rule.Slice(i * Count, Count);
            Legendre.Evaluate(start + share * PanelRule.Nodes[i], row);
            TensorPrimitives.Multiply(row, share * PanelRule.Weights[i], row);
        }

        SumFactorisation.Contract(slices, Size, rule, sum);
        TensorPrimitives.Add(moments, sum, moments);
    }

    /// <summary>The moments in the layout of <see cref="PolynomialCell.Coefficients"/>, with round-off set to zero.</summary>
    private double[] InAxisOrder(ReadOnlySpan<double> moments)
    {
        double[] coefficients = new double[moments.Length];
        double negligible = 2 * Boxes.Epsilon * Math.Sqrt(VectorMath.Dot(moments, moments));
        for (int i = 0; i < moments.Length; i++)
        {
            int index = 0;
            for (int level = 0; level < dimension; level++)
            {
                int degree = (i >> (3 * (dimension - 1 - level))) & 7;
                index += degree << (3 * order[level]);
            }

            coefficients[index] = Math.Abs(moments[i]) > negligible ? moments[i] : 0;
        }

        return coefficients;
    }
}
