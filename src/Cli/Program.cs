using System.Text;
using Frames.Cli;

Avx512Build.SwitchIfSupported(args);
Heap.Claim();
Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

using var signals = new Signals();
return Application.Run(args, Console.Out, Console.Error, ProgressDisplay.OfConsole(), TimeProvider.System, signals.Cancellation);
