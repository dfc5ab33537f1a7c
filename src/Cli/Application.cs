using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;

namespace Frames.Cli;

/// <summary>The <c>frames</c> command, apart from the process that it runs in.</summary>
internal static class Application
{
    /// <summary>Runs a command line and returns its <see cref="ExitCode"/>.</summary>
    public static int Run(string[] args, TextWriter output, TextWriter error, CancellationToken cancellation = default)
    {
        var frames = new Command("frames", "Solves elliptic problems to a tolerance, with adaptive wavelet frames.")
        {
            new HelpOption(),
            new VersionOption(),
            new SolveCommand(output, error, cancellation),
        };

        // Without response files, a problem file's name may start with '@'.
        ParseResult parsed = frames.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
        {
            foreach (ParseError fault in parsed.Errors)
                error.WriteLine($"frames: {fault.Message}");
            Command command = parsed.CommandResult.Command;
            error.WriteLine($"See 'frames {(command == frames ? "" : command.Name + " ")}--help'.");
            return ExitCode.BadInput;
        }

        try
        {
            return parsed.Invoke(new InvocationConfiguration { Output = output, Error = error, EnableDefaultExceptionHandler = false });
        }
        catch (ProblemException fault)
        {
            error.WriteLine(fault.Message);
            return ExitCode.BadInput;
        }
    }
}
