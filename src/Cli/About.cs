using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace Frames.Cli;

/// <summary><c>--help</c> and <c>--version</c>.</summary>
internal static class About
{
    private const string Examples = """
        Examples:
          frames new problem.toml
          frames solve problem.toml --tol 1e-6 --out u.vtu --out u.png --out report.html
          frames solve --help

        """;

    private const string ExitCodes = """
        Exit codes:
          0  done
          2  bad input, or a file that cannot be written
          3  stopped short, by a limit or Ctrl-C; the best result is still printed and written
        """;

    private const string FastBuild = """
        This build compiles itself as it runs, which costs a second or more each time.
        For the fast build, DIR/frames, run this in the source tree: dotnet publish src/Cli -c Release -o DIR
        """;

    public static string Version => typeof(About).Assembly.GetName().Version!.ToString(3);

    private static bool IsNative => !RuntimeFeature.IsDynamicCodeSupported;

    public static Option HelpFlag() => new HelpOption { Action = new Print(Help) };

    public static Option VersionFlag() => new VersionOption { Action = new Print(Build) };

    private static void Help(ParseResult parsed, TextWriter output)
    {
        new HelpAction().Invoke(parsed);
        bool isRoot = parsed.CommandResult == parsed.RootCommandResult;
        if (isRoot)
            output.WriteLine(Examples);
        output.WriteLine(ExitCodes);
        if (isRoot && !IsNative)
            output.WriteLine($"{Environment.NewLine}{FastBuild}");
    }

    private static void Build(ParseResult parsed, TextWriter output)
    {
        string vectors = Avx512F.IsSupported ? ", AVX-512" : Avx2.IsSupported ? ", AVX2" : "";
        output.WriteLine($"frames {Version}");
        output.WriteLine(
            $"{(IsNative ? "native" : "portable")} build, {RuntimeInformation.FrameworkDescription}, "
            + $"{RuntimeInformation.RuntimeIdentifier}{vectors}; MIT licence");
        if (!IsNative)
            output.WriteLine(FastBuild);
    }

    private sealed class Print(Action<ParseResult, TextWriter> print) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            print(parseResult, parseResult.InvocationConfiguration.Output);
            return ExitCode.Done;
        }
    }
}
