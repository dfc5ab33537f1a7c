using System.Collections.Concurrent;
using System.Globalization;
using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using Frames.Problems;

namespace Frames.Benchmarks;

/// <summary>The mean time over the true number of coefficients, which is a little above the parameter N.</summary>
internal sealed class PerCoefficientColumn : IColumn
{
    public static ConcurrentDictionary<(int N, Basis Basis), long> Counts { get; } = [];

    public string Id => nameof(PerCoefficientColumn);

    public string ColumnName => "ns/coefficient";

    public string Legend => "Mean time for each coefficient";

    public bool AlwaysShow => true;

    public bool IsNumeric => true;

    public ColumnCategory Category => ColumnCategory.Custom;

    public int PriorityInCategory => 0;

    public UnitType UnitType => UnitType.Dimensionless;

    public bool IsAvailable(Summary summary) => summary.BenchmarksCases.Any(benchmark => benchmark.Parameters["N"] is int);

    public bool IsDefault(Summary summary, BenchmarkCase benchmarkCase) => false;

    public string GetValue(Summary summary, BenchmarkCase benchmarkCase, SummaryStyle style) => GetValue(summary, benchmarkCase);

    public string GetValue(Summary summary, BenchmarkCase benchmarkCase) =>
        benchmarkCase.Parameters["N"] is int n && summary[benchmarkCase]?.ResultStatistics?.Mean is double mean
            ? (mean / (benchmarkCase.Parameters["Basis"] is Basis basis ? Counts[(n, basis)] : n))
                .ToString("F2", CultureInfo.InvariantCulture)
            : "-";
}
