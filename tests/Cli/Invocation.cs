using Frames.Cli;

namespace Frames.Tests.Cli;

/// <summary>What one in-process run of the command returned and printed.</summary>
internal sealed record Invocation(int Code, string Output, string Error)
{
    public static Invocation Of(string line) => Run(Words(line), TimeProvider.System, CancellationToken.None);

    /// <summary>Runs <c>frames solve</c> on a temporary file with this text.</summary>
    public static Invocation Solve(string problem, string flags = "", CancellationToken cancellation = default) =>
        Solve(problem, flags, cancellation.CanBeCanceled ? new CountingClock() : TimeProvider.System, cancellation);

    /// <summary>The same by a given clock.</summary>
    public static Invocation Solve(string problem, string flags, TimeProvider time, CancellationToken cancellation = default)
    {
        string path = Path.Combine(Path.GetTempPath(), $"{Guid.NewGuid():N}.toml");
        try
        {
            File.WriteAllText(path, problem);
            return Run(["solve", path, .. Words(flags)], time, cancellation);
        }
        finally
        {
            File.Delete(path);
        }
    }

    private static string[] Words(string line) => line.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private static Invocation Run(string[] args, TimeProvider time, CancellationToken cancellation)
    {
        using StringWriter output = new(), error = new();
        int code = Application.Run(args, output, error, progress: null, time, cancellation);
        return new Invocation(code, output.ToString(), error.ToString());
    }
}
