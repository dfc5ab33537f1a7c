using System.Text;
using Frames.Cli;

Avx512Build.SwitchIfSupported(args);
Heap.Claim();
Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

// The console's own writer makes a system call for every 256 characters, and a result may have millions.
const int OutputBuffer = 1 << 14;
var output = new StreamWriter(Console.OpenStandardOutput(), Console.OutputEncoding, OutputBuffer) { AutoFlush = true };

using var signals = new Signals();
return Application.Run(args, output, Console.Error, ProgressDisplay.OfConsole(), TimeProvider.System, signals.Cancellation);
