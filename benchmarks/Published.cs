using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.Json;

namespace Frames.Benchmarks;

/// <summary>One line of a solver's history. The energy is NaN if the problem has none.</summary>
internal readonly record struct Step(long Unknowns, double Energy, double Seconds);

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

    public static Step[] Solve(string file, string flags) =>
        History(Execute(Program, $"solve {file} --json {flags}", alsoFine: 3));

    public static Step[] History(string json)
    {
        using var document = JsonDocument.Parse(json);
        return [.. document.RootElement.GetProperty("history").EnumerateArray().Select(step => new Step(
            step.GetProperty("coefficients").GetInt64(),
            step.GetProperty("energy") is { ValueKind: JsonValueKind.Number } energy ? energy.GetDouble() : double.NaN,
            step.GetProperty("seconds").GetDouble()))];
    }

    /// <summary>Runs a program to its end, and returns its standard output.</summary>
    public static string Execute(string program, string arguments, int alsoFine = 0)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };

        // deal.II starts MPI, which otherwise refuses to run in a container as root.
        start.Environment["OMPI_ALLOW_RUN_AS_ROOT"] = start.Environment["OMPI_ALLOW_RUN_AS_ROOT_CONFIRM"] = "1";
        start.Environment["OMP_NUM_THREADS"] = start.Environment["OPENBLAS_NUM_THREADS"] = "1";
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
}
