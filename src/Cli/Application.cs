using System.CommandLine;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using Frames.Cli.Images;
using Frames.Cli.Recover;
using Frames.Cli.Reproduce;
using Frames.Plots;
using Frames.Problems;

namespace Frames.Cli;

/// <summary>The <c>frames</c> command, apart from the process that it runs in.</summary>
internal static class Application
{
    /// <summary>Runs a command line and returns its <see cref="ExitCode"/>.</summary>
    public static int Run(string[] args, TextWriter output, TextWriter error, CancellationToken cancellation = default) =>
        Run(args, output, error, progress: null, TimeProvider.System, cancellation);

    /// <summary>The same, showing the progress of a solve, and timing it by a given clock.</summary>
    public static int Run(
        string[] args, TextWriter output, TextWriter error, ProgressDisplay? progress, TimeProvider time,
        CancellationToken cancellation)
    {
        var frames = new Command("frames", "Solves elliptic problems to a tolerance, with adaptive wavelet frames.")
        {
            About.HelpFlag(),
            About.VersionFlag(),
            new NewCommand(output, error),
            new SolveCommand(output, error, cancellation) { Progress = progress, Time = time },
            new RecoverCommand(output, error, cancellation),
            new InpaintCommand(output, error, cancellation),
            new RecolourCommand(output, error, cancellation),
            new ReproduceCommand(output, error, cancellation),
        };

        // Without response files, a problem file's name may start with '@'.
        ParseResult parsed = frames.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Action is ParseErrorAction)
        {
            Command command = parsed.CommandResult.Command;
            foreach (string fault in Faults(parsed))
                error.WriteLine($"frames: {fault}");
            error.WriteLine($"See 'frames {(command == frames ? "" : command.Name + " ")}--help'.");
            return ExitCode.BadInput;
        }

        try
        {
            return parsed.Invoke(new() { Output = output, Error = error, EnableDefaultExceptionHandler = false });
        }
        catch (ProblemException fault)
        {
            error.WriteLine(fault.Message);
            return ExitCode.BadInput;
        }
        catch (Exception thrown) when (HeapLimit.Caused(thrown))
        {
            error.WriteLine($"frames: {Advice.OnMemory}");
            return ExitCode.StoppedShort;
        }
        catch (IOException fault)
        {
            // Files report their own faults, so this is the output, redirected to a full disk.
            error.WriteLine($"frames: cannot print the result: {fault.Message}");
            return ExitCode.BadInput;
        }
    }

    /// <summary>A misspelt flag or command makes the rest of the line look wrong too, so it is reported alone.</summary>
    private static IEnumerable<string> Faults(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        IEnumerable<string> strays = parsed.CommandResult.Children.OfType<ArgumentResult>()
            .SelectMany(argument => argument.Tokens.Select(token => token.Value))
            .Concat(parsed.UnmatchedTokens);
        if (strays.FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal)) is string flag)
            return [Unknown("flag", flag, command.Options)];
        if (command.Subcommands.Count > 0 && parsed.UnmatchedTokens is [string name, ..])
            return [Unknown("command", name, command.Subcommands)];
        return parsed.Errors.Select(fault => fault.Message);
    }

    private static string Unknown(string noun, string word, IEnumerable<Symbol> known) =>
        $"unknown {noun} {Spelling.Quote(word)}"
        + (Spelling.Suggest(word, known.Select(symbol => symbol.Name)) is string hint ? $"; {hint}" : "");
}
