using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Frames.Cli;

/// <summary>Ctrl-C and SIGTERM: the first asks for the best result so far, and a second ends the process.</summary>
internal sealed class Signals : IDisposable
{
    /// <summary>Tools such as timeout deliver one interruption as two signals, to the process and to its group.</summary>
    private static readonly TimeSpan Echo = TimeSpan.FromMilliseconds(250);

    private readonly CancellationTokenSource source = new();
    private readonly Lazy<Stopwatch> sinceFirst = new(Stopwatch.StartNew);
    private readonly PosixSignalRegistration[] registrations;

    public Signals() => registrations =
    [
        PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle),
        PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle),
    ];

    public CancellationToken Cancellation => source.Token;

    /// <summary>The source stays usable, since a handler may still be running.</summary>
    public void Dispose() => Array.ForEach(registrations, registration => registration.Dispose());

    private void Handle(PosixSignalContext signal)
    {
        signal.Cancel = sinceFirst.Value.Elapsed < Echo;
        source.Cancel();
    }
}
