using Frames.Cli;

namespace Frames.Tests.Cli;

/// <summary>What one in-process run of the command returned and printed.</summary>
internal sealed record Invocation(int Code, string Output, string Error)
{
    public static Invocation Of(string line) => Run(Words(line), CancellationToken.None);

    /// <summary>Runs <c>frames solve</c> on a temporary file with this text.</summary>
    public static Invocation Solve(string problem, string flags = "", CancellationToken cancellation = default)
    {
        string path = Path.Combine(Path.GetTempPath(), $"{Guid.NewGuid():N}.toml");
        try
        {
            File.WriteAllText(path, problem);
            return Run(["solve", path, .. Words(flags)], cancellation);
        }
        finally
        {
            File.Delete(path);
        }
    }

    private static string[] Words(string line) => line.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private static Invocation Run(string[] args, CancellationToken cancellation)
    {
        using StringWriter output = new(), error = new();
        int code = Application.Run(args, output, error, cancellation);
        return new Invocation(code, output.ToString(), error.ToString());
    }
}
