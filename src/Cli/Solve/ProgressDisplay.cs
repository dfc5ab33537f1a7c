using System.Diagnostics;

namespace Frames.Cli;

/// <summary>Where progress goes.</summary>
/// <param name="Writer">Standard error.</param>
/// <param name="Columns">The width of the terminal, or null for a pipe or a file.</param>
internal sealed record ProgressDisplay(TextWriter Writer, int? Columns)
{
    /// <summary>How long a run stays silent, and the least time between two plain lines.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(0.5);

    public Stopwatch Clock { get; } = Stopwatch.StartNew();

    public static ProgressDisplay OfConsole() => new(
        Console.Error,
        Console.IsErrorRedirected || Environment.GetEnvironmentVariable("TERM") == "dumb" ? null : Width());

    private static int Width()
    {
        try
        {
            return Console.WindowWidth is > 0 and int width ? width : 80;
        }
        catch (IOException)
        {
            return 80;
        }
    }
}
