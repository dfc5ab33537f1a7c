using System.Runtime.InteropServices;
using System.Text;
using Frames.Cli;

Avx512Build.SwitchIfSupported(args);
HugePages.Request();
Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

using var cancellation = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal =>
{
    // The first Ctrl-C asks for the best result so far; a second one ends the process.
    signal.Cancel = !cancellation.IsCancellationRequested;
    cancellation.Cancel();
});

return Application.Run(args, Console.Out, Console.Error, cancellation.Token);
