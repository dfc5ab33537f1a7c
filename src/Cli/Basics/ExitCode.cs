namespace Frames.Cli;

/// <summary>What the command tells its caller.</summary>
internal static class ExitCode
{
    public const int Done = 0;
    public const int BadInput = 2;

    /// <summary>The tolerance is not met; the best result so far is still printed.</summary>
    public const int StoppedShort = 3;
}
