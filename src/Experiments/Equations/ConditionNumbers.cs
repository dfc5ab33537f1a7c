using Frames.Problems;
using Frames.Wavelets;

namespace Frames.Experiments;

/// <summary>The conditioning of the bases on the interval, which sets how many iterations a scheme takes.</summary>
internal sealed class ConditionNumbers() : Experiment("condition-numbers", "Condition numbers by basis and order")
{
    private const int Levels = 4;

    private static readonly (int Order, int Moments)[] Biorthogonal = [(2, 2), (2, 4), (3, 3), (3, 5), (4, 6)];

    public override Report Perform(Laboratory laboratory)
    {
        Row[] Family(Basis basis, Func<int, int, int, int, IntervalBasis> create) =>
            [.. Biorthogonal.Select(pair => Measure(basis, s => create(pair.Order, pair.Moments, s, s)))];
        Row[] primbs = Family(Basis.Primbs, IntervalBasis.Primbs);
        Row[] other = Family(Basis.DahmenSchneider, IntervalBasis.DahmenSchneider);
        IEnumerable<Row> shortSupport =
            Enumerable.Range(2, 5).Select(order => Measure(Basis.ShortSupport, s => IntervalBasis.ShortSupport(order, s, s)));
        Row[] rows = [.. primbs, .. other, .. shortSupport];

        // For linear splines the two families span the same spaces.
        (Row Primbs, Row Other)[] pairs = [.. primbs.Zip(other).Where(pair => pair.First.Order > 2)];
        var finding = new Finding(
            Origin.Conjecture,
            "From order 3 on, Primbs bases are better conditioned for Poisson's equation than Dahmen–Schneider bases.",
            string.Join('\n', pairs.Select(pair =>
                $"({pair.Primbs.Order}, {pair.Primbs.Moments}): {pair.Primbs.Poisson:0.0} against {pair.Other.Poisson:0.0}")),
            pairs.All(pair => pair.Primbs.Poisson <= Judge.Lead * pair.Other.Poisson));
        var table = new Table(
            ["Basis", "Order", "Moments", "Mass matrix", "Poisson", "Plate"],
            rows.Select(row => new object?[] { Names.Of(row.Basis), row.Order, row.Moments, row.Mass, row.Poisson, row.Plate }));

        return new Report($"Each basis on the interval from its coarsest possible level, with {Levels} levels of wavelets and "
            + "scaled to unit diagonal. The ends are clamped for the plate, and otherwise have zero values.")
        {
            Findings = [finding],
            Exhibits = [new Exhibit("table", "Spectral condition numbers in L₂, H¹ and H².", table)],
        };
    }

    private static Row Measure(Basis family, Func<int, IntervalBasis> withBoundaryOrder)
    {
        static double Condition(IntervalBasis basis, int derivative) =>
            basis.ConditionNumber(basis.MinimumCells, Levels, derivative);
        IntervalBasis basis = withBoundaryOrder(1);
        double? plate = basis.Order > 2 ? Condition(withBoundaryOrder(2), 2) : null;
        return new Row(family, basis.Order, basis.Moments, Condition(basis, 0), Condition(basis, 1), plate);
    }

    private sealed record Row(Basis Basis, int Order, int Moments, double Mass, double Poisson, double? Plate);
}
