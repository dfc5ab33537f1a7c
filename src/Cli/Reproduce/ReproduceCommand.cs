using System.CommandLine;
using Frames.Experiments;

namespace Frames.Cli.Reproduce;

/// <summary><c>frames reproduce [EXPERIMENT…] --out DIR</c>.</summary>
internal sealed class ReproduceCommand : Command
{
    private readonly Argument<string[]> names = new("EXPERIMENT") { Description = "The experiments to run. Default: all." };

    private readonly Option<string?> folder =
        new("--out") { HelpName = "DIR", Description = "Where to write the plots, their data and index.html." };

    private readonly Option<bool> list = new("--list") { Description = "Name the experiments.", Arity = ArgumentArity.Zero };

    private readonly Option<bool> full =
        new("--full") { Description = "Run at the papers' sizes, which takes far longer.", Arity = ArgumentArity.Zero };

    private readonly Option<double?> maxSeconds =
        Flags.Positive("--max-seconds", "S", $"The time limit of each solve. Default: {Laboratory.DefaultSeconds}.");

    private readonly Option<long?> maxCoefficients =
        Flags.Whole("--max-coefficients", "N", "Stop each solve at N coefficients, for a quick look.", least: 1L);

    public ReproduceCommand(TextWriter output, TextWriter error, CancellationToken cancellation)
        : base("reproduce", "Run the papers' experiments, and set what they report beside what is measured.")
    {
        // The list of names would swallow a misspelt flag.
        names.Validators.Add(result =>
        {
            if (result.Tokens.Any(token => token.Value.StartsWith("--", StringComparison.Ordinal)))
                result.AddError("unknown flag");
        });
        Arguments.Add(names);
        Option[] options = [folder, list, full, maxSeconds, maxCoefficients];
        Array.ForEach(options, Options.Add);
        SetAction(parsed => Run(parsed, output, error, cancellation));
    }

    private int Run(ParseResult parsed, TextWriter output, TextWriter error, CancellationToken cancellation)
    {
        IReadOnlyList<Experiment> experiments = Catalogue.Select(parsed.GetValue(names) ?? []);
        if (parsed.GetValue(list))
        {
            int width = experiments.Max(experiment => experiment.Name.Length);
            foreach (Experiment experiment in experiments)
                output.WriteLine($"{experiment.Name.PadRight(width)}  {experiment.Title}");
            return ExitCode.Done;
        }

        var files = new OutputFolder(
            parsed.GetValue(folder) ?? throw new ProblemException("frames: reproduce needs --out DIR, or --list"));
        var laboratory = new Laboratory(error, cancellation)
        {
            MaxSeconds = parsed.GetValue(maxSeconds) ?? Laboratory.DefaultSeconds,
            Full = parsed.GetValue(full),
            MaxCoefficients = parsed.GetValue(maxCoefficients),
        };
        var page = new Page(files, experiments, laboratory);
        try
        {
            foreach ((int index, Experiment experiment) in experiments.Index())
            {
                cancellation.ThrowIfCancellationRequested();
                error.WriteLine($"[{index + 1}/{experiments.Count}] {experiment.Name}");
                Report report = experiment.Perform(laboratory);
                page.Add(experiment, report);
                foreach (Finding finding in report.Findings)
                    output.WriteLine($"{finding.Verdict,-14}  {experiment.Name}: {finding.Claim}");
            }
        }
        catch (OperationCanceledException)
        {
            string kept = page.IsEmpty
                ? "nothing was written" : $"the finished experiments are in {files.PathOf(Page.FileName)}";
            error.WriteLine($"frames: interrupted; {kept}");
            return ExitCode.StoppedShort;
        }

        output.WriteLine($"{page.Tally} See {files.PathOf(Page.FileName)}");
        return ExitCode.Done;
    }
}
