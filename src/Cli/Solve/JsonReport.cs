using System.Buffers;
using System.Text;
using System.Text.Json;
using Frames.Adaptive;
using Frames.Plots;
using Frames.Problems;

namespace Frames.Cli;

/// <summary>A solution for programs to read: one JSON object, at full precision.</summary>
internal static class JsonReport
{
    public static string Format(Outcome outcome)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer, new JsonWriterOptions { Indented = true }))
        {
            json.WriteStartObject();
            json.WriteString("status", Keyword.Of(outcome.Status));
            json.WriteString("method", Keyword.Of(outcome.Options.Method));
            json.WriteString("basis", Keyword.Of(outcome.Options.Basis));
            json.WriteOrNull("order", outcome.Options.Order);
            json.WriteOrNull("moments", outcome.Options.Moments);
            json.WriteMeasures(outcome.History[^1] with { Seconds = outcome.Seconds });
            json.WriteObjects("probes", outcome.Probes.Index(), probe =>
            {
                json.WriteNumbers("at", probe.Item.At);
                if (outcome.Velocities?[probe.Index] is (double x, double y))
                    json.WriteNumbers("value", [x, y]);
                else
                    json.WriteOrNull("value", probe.Item.Value);
            });
            json.WriteResults(outcome.Solution);
            if (outcome.Coupling is Coupling coupling)
            {
                json.WriteMatrix("coupling", coupling.Names, (through, driven) => coupling[through, driven]);
                json.WriteMatrix("coupling_error", coupling.Names, coupling.ErrorOf);
            }

            json.WriteObjects("history", outcome.History, step =>
            {
                json.WriteMeasures(step);
                json.WriteNumber("iterations", step.Iterations);
            });
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }

    /// <summary>Without a solution the fields are all there, but empty.</summary>
    private static void WriteResults(this Utf8JsonWriter json, Solution? solution)
    {
        Extremum nowhere = Findings.Nowhere;
        json.WriteMembers([("minimum", solution?.Minimum ?? nowhere), ("maximum", solution?.Maximum ?? nowhere)], extremum =>
        {
            json.WriteNumbers("at", extremum.At);
            json.WriteOrNull("value", extremum.Value);
            json.WriteIfInfinite("value", double.IsNaN(extremum.Value) ? null : extremum.Value);
        });
        json.WriteMap("boundaries", solution?.Boundaries.Select(named => (named.Key, named.Value)) ?? [], boundary =>
        {
            json.WriteOrNull("flow", boundary.Flow);
            json.WriteIfInfinite("flow", boundary.Flow);
            json.WriteOrNull("flow_error", boundary.FlowError);
            json.WriteOrNull("area", boundary.Area);
            json.WriteValues(boundary.Mean, boundary.Minimum, boundary.Maximum);
        });
        json.WriteMap("regions", solution?.Regions.Select(named => (named.Key, named.Value)) ?? [], region =>
        {
            json.WriteOrNull("volume", region.Volume);
            json.WriteValues(region.Mean, region.Minimum, region.Maximum);
        });
        json.WriteObjects("neighbourhoods", solution?.Neighbourhoods ?? [], near =>
        {
            json.WriteString("kind", Keyword.Of(near.Kind));
            json.WriteNumbers("from", near.Place.Select(side => side.Lower));
            json.WriteNumbers("to", near.Place.Select(side => side.Upper));
            json.WriteNumber("radius", near.Radius);
        });
        json.WriteStartArray("warnings");
        foreach (string warning in solution?.Warnings ?? [])
            json.WriteStringValue(warning);
        json.WriteEndArray();
    }

    private static void WriteValues(this Utf8JsonWriter json, double mean, Extremum minimum, Extremum maximum)
    {
        json.WriteOrNull("mean", mean);
        json.WriteOrNull("minimum", minimum.Value);
        json.WriteOrNull("maximum", maximum.Value);
        json.WriteNumbers("minimum_at", minimum.At);
        json.WriteNumbers("maximum_at", maximum.At);
    }

    private static void WriteMatrix(
        this Utf8JsonWriter json, string name, IReadOnlyList<string> names, Func<string, string, double?> entry) =>
        json.WriteMap(name, names.Select(row => (row, row)), row =>
        {
            foreach (string column in names)
                json.WriteOrNull(column, entry(row, column));
        });

    private static void WriteMap<T>(this Utf8JsonWriter json, string name, IEnumerable<(string, T)> items, Action<T> writeMembers)
    {
        json.WriteStartObject(name);
        json.WriteMembers(items, writeMembers);
        json.WriteEndObject();
    }

    private static void WriteMembers<T>(this Utf8JsonWriter json, IEnumerable<(string, T)> items, Action<T> writeMembers)
    {
        foreach ((string name, T item) in items)
        {
            json.WriteStartObject(name);
            writeMembers(item);
            json.WriteEndObject();
        }
    }

    private static void WriteMeasures(this Utf8JsonWriter json, SolverStep step)
    {
        json.WriteNumber("coefficients", step.Coefficients);
        json.WriteNumber("finest_level", step.FinestLevel);
        json.WriteOrNull("energy", step.Energy);
        json.WriteOrNull("norm", step.Norm);
        json.WriteOrNull("error_estimate", step.ErrorEstimate);
        json.WriteOrNull("true_error", step.TrueError);
        json.WriteOrNull("seconds", step.Seconds);
    }

    private static void WriteObjects<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> writeMembers)
    {
        json.WriteStartArray(name);
        foreach (T item in items)
        {
            json.WriteStartObject();
            writeMembers(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteNumbers(this Utf8JsonWriter json, string name, IEnumerable<double> numbers)
    {
        json.WriteStartArray(name);
        foreach (double number in numbers)
        {
            if (double.IsFinite(number))
                json.WriteNumberValue(number);
            else
                json.WriteNullValue();
        }

        json.WriteEndArray();
    }

    private static void WriteIfInfinite(this Utf8JsonWriter json, string name, double? value)
    {
        if (value is double number && !double.IsFinite(number))
            json.WriteBoolean($"{name}_is_infinite", true);
    }

    // JSON has no infinity or NaN.
    private static void WriteOrNull(this Utf8JsonWriter json, string name, double? value)
    {
        if (value is double number && double.IsFinite(number))
            json.WriteNumber(name, number);
        else
            json.WriteNull(name);
    }
}
