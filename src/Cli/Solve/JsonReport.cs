using System.Buffers;
using System.Text;
using System.Text.Json;
using Frames.Adaptive;
using Frames.Plots;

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
            json.WriteMeasures(outcome.History[^1]);
            json.WriteObjects("probes", outcome.Probes.Index(), probe =>
            {
                json.WriteNumbers("at", probe.Item.At);
                if (outcome.Velocities?[probe.Index] is (double x, double y))
                    json.WriteNumbers("value", [x, y]);
                else
                    json.WriteOrNull("value", probe.Item.Value);
            });
            json.WriteObjects("history", outcome.History, step =>
            {
                json.WriteMeasures(step);
                json.WriteNumber("iterations", step.Iterations);
            });
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(buffer.WrittenSpan);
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

    // JSON has no infinity or NaN.
    private static void WriteOrNull(this Utf8JsonWriter json, string name, double? value)
    {
        if (value is double number && double.IsFinite(number))
            json.WriteNumber(name, number);
        else
            json.WriteNull(name);
    }
}
