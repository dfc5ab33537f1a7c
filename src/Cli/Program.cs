using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using Frames.Cli;

Avx512Build.SwitchIfSupported(args);
Heap.Claim();
Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

using var cancellation = new CancellationTokenSource();
var interrupted = new Lazy<Stopwatch>(Stopwatch.StartNew);
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal =>
{
    // The first Ctrl-C asks for the best result so far; a second one ends the process. Tools such as timeout deliver
    // one interruption as two signals, to the process and to its group.
    signal.Cancel = interrupted.Value.ElapsedMilliseconds < 250;
    cancellation.Cancel();
});

return Application.Run(args, Console.Out, Console.Error, ProgressDisplay.OfConsole(), cancellation.Token);
