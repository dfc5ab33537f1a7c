using System.CommandLine;
using System.Text;
using Frames.Plots;
using Frames.Problems;

namespace Frames.Cli;

/// <summary><c>frames new [PROBLEM.toml]</c>.</summary>
internal sealed class NewCommand : Command
{
    private readonly Argument<string?> path = new("PROBLEM.toml")
    {
        Description = "The file to write, which must not exist. Default: standard output.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public NewCommand(TextWriter output, TextWriter error)
        : base("new", "Write a commented problem file to start from.")
    {
        // A misspelt flag is no name for a file.
        path.Validators.Add(result =>
        {
            if (result.Tokens is [{ Value: ['-', _, ..] flag }])
                result.AddError($"unknown flag {Spelling.Quote(flag)}");
        });
        Arguments.Add(path);
        SetAction(parsed =>
        {
            string starter = EmbeddedText.Read(typeof(NewCommand).Assembly, "starter.toml");
            if (parsed.GetValue(path) is not string name || name == "-")
            {
                output.Write(starter);
                return;
            }

            AtomicFile.Write(name, stream => stream.Write(Encoding.UTF8.GetBytes(starter)), replace: false);
            error.WriteLine($"Wrote {name}. Next: frames solve {(name.Contains(' ') ? $"\"{name}\"" : name)} --out report.html");
        });
    }
}
