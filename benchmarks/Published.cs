using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.Json;

namespace Frames.Benchmarks;

/// <summary>One line of a solver's history. The energy is NaN if the problem has none.</summary>
internal readonly record struct Step(long Unknowns, double Energy, double Seconds);

/// <summary>What a solve reports: how it ended, its result with the time of the whole run, and its steps.</summary>
internal sealed record Outcome(string Status, Step Result, Step[] History);

/// <summary>Builds the published command and runs it in fresh processes, from the root of the checkout.</summary>
internal static class Published
{
    public const string Folder = "artifacts/comparison";

    public const string Program = Folder + "/frames/frames";

    public static int Run(Action report)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            if (!File.Exists("Frames.sln"))
                throw new InvalidOperationException("run this from the root of the checkout");
            Execute("dotnet", $"publish src/Cli -c Release -o {Folder}/frames");
            report();
            return 0;
        }
        catch (Exception fault) when (fault is InvalidOperationException or Win32Exception)
        {
            Console.Error.WriteLine(fault.Message);
            return 2;
        }
    }

    public static Step[] Solve(string file, string flags) => Report(file, flags).History;

    public static Outcome Report(string file, string flags) =>
        Parse(Execute(Program, $"solve {file} --json {flags}", alsoFine: 3));

    /// <summary>A solve, and its peak resident memory as GNU time reports it.</summary>
    public static (Outcome Outcome, long Bytes) ReportWithMemory(string file, string flags)
    {
        string report = $"{Folder}/memory.txt";
        string json = Execute("/usr/bin/time", $"-f %M -o {report} {Program} solve {file} --json {flags}", alsoFine: 3);
        return (Parse(json), 1024 * long.Parse(File.ReadLines(report).Last(), CultureInfo.InvariantCulture));
    }

    public static Step[] History(string json) => Parse(json).History;

    /// <summary>Runs a program to its end, and returns its standard output.</summary>
    public static string Execute(string program, string arguments, int alsoFine = 0)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };

        // deal.II starts MPI, which otherwise refuses to run in a container as root.
        start.Environment["OMPI_ALLOW_RUN_AS_ROOT"] = start.Environment["OMPI_ALLOW_RUN_AS_ROOT_CONFIRM"] = "1";
        start.Environment["OMP_NUM_THREADS"] = start.Environment["OPENBLAS_NUM_THREADS"] = "1";

        // CHOLMOD asks for its own number of threads, which only the limit overrides.
        start.Environment["OMP_THREAD_LIMIT"] = "1";
        using Process process = Process.Start(start)!;
        Task<string> errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 || process.ExitCode == alsoFine
            ? output
            : throw new InvalidOperationException($"{program} {arguments} failed:\n{output}{errors.Result}");
    }

    public static Step Median(IEnumerable<Step> runs)
    {
        Step[] sorted = [.. runs.OrderBy(run => run.Seconds)];
        return sorted[sorted.Length / 2];
    }

    private static Outcome Parse(string json)
    {
        using var document = JsonDocument.Parse(json);
        JsonElement root = document.RootElement;
        return new Outcome(
            root.GetProperty("status").GetString()!,
            ParseStep(root),
            [.. root.GetProperty("history").EnumerateArray().Select(ParseStep)]);
    }

    private static Step ParseStep(JsonElement step) => new(
        step.GetProperty("coefficients").GetInt64(),
        step.GetProperty("energy") is { ValueKind: JsonValueKind.Number } energy ? energy.GetDouble() : double.NaN,
        step.GetProperty("seconds").GetDouble());
}
