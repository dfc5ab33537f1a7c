using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using Frames.Plots;
using Frames.Recovery;

namespace Frames.Cli.Recover;

/// <summary>What <c>frames recover</c> prints.</summary>
/// <param name="Problem">What was minimised, in words.</param>
/// <param name="Method">The method's name.</param>
/// <param name="Result">The figures.</param>
/// <param name="Columns">The solution: a column for each column of data.</param>
internal sealed record RecoverReport(
    string Problem, string Method, RecoveryResult Result, IReadOnlyList<IReadOnlyList<double>> Columns)
{
    private const int MaxListed = 20;

    /// <summary>What stopped the solver, and what to try.</summary>
    public string Advice => Result.Status switch
    {
        RecoveryStatus.IterationLimit => "the limit on iterations was reached; raise --max-iterations, or try --method auto",
        RecoveryStatus.TimeLimit => "the time limit was reached; raise --max-seconds, or loosen --tol",
        RecoveryStatus.RoundOff => "double precision cannot certify a better solution; loosen --tol, or regularise more",
        RecoveryStatus.Infeasible =>
            "A u = y has no solution, and this one fits best; for noisy data give --alpha, --radius or --noise",
        RecoveryStatus.Diverged => "the iterates overflow; try --method auto",
        _ => "the run was interrupted",
    };

    public string ToText()
    {
        int[] support = [.. Enumerable.Range(0, Columns[0].Count).Where(row => Columns.Any(column => column[row] != 0))];
        IEnumerable<int> listed =
            support.OrderByDescending(row => Columns.Max(column => Math.Abs(column[row]))).Take(MaxListed).Order();
        (string Label, string Text)[] lines =
        [
            ("problem", Problem),
            ("status", Keyword.Of(Result.Status)),
            ("objective", Show(Result.Objective, "g13")),
            ("optimality", Show(Result.Optimality, "0.00e+00")),
            ("nonzeros", $"{Result.Nonzeros} of {Result.Solution.Count}"),
            ("method", $"{Method}, {Result.Iterations} iteration{(Result.Iterations == 1 ? "" : "s")}"),
            ("time", $"{Show(Result.Seconds, "0.000")} s"),
            .. listed.Select(row => ($"u({row + 1})", string.Join("  ", Columns.Select(column => Show(column[row], "g10"))))),
        ];
        string[] rest = support.Length > MaxListed
            ? [$"… and {support.Length - MaxListed} smaller ones; --out and --json give all"]
            : [];
        return string.Join(Environment.NewLine, [.. lines.Select(line => $"{line.Label,-11} {line.Text}"), .. rest]);
    }

    /// <summary>With several columns, the solution is a list of rows.</summary>
    public string ToJson()
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer, new JsonWriterOptions { Indented = true }))
        {
            json.WriteStartObject();
            json.WriteString("status", Keyword.Of(Result.Status));
            json.WriteString("method", Method);
            json.WriteNumber("nonzeros", Result.Nonzeros);
            json.WriteNumber("iterations", Result.Iterations);
            foreach ((string name, double value) in
                new[] { ("objective", Result.Objective), ("optimality", Result.Optimality), ("seconds", Result.Seconds) })
            {
                json.WritePropertyName(name);
                Write(json, value);
            }

            json.WriteStartArray("solution");
            for (int row = 0; row < Columns[0].Count; row++)
            {
                if (Columns.Count > 1)
                    json.WriteStartArray();
                foreach (IReadOnlyList<double> column in Columns)
                    Write(json, column[row]);
                if (Columns.Count > 1)
                    json.WriteEndArray();
            }

            json.WriteEndArray();
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }

    // JSON has no infinity or NaN.
    private static void Write(Utf8JsonWriter json, double value)
    {
        if (double.IsFinite(value))
            json.WriteNumberValue(value);
        else
            json.WriteNullValue();
    }

    private static string Show(double value, string format) => value.ToString(format, CultureInfo.InvariantCulture);
}
