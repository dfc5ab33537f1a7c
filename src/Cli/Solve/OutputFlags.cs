using System.CommandLine;
using System.Globalization;
using Frames.Plots;
using Frames.Problems;

namespace Frames.Cli;

/// <summary><c>--out FILE</c> and <c>--slice AXIS=X</c>: the files that a solve writes.</summary>
/// <param name="flagNames">The flags that a report may advise on.</param>
internal sealed class OutputFlags(OptionNames flagNames)
{
    private static readonly string[] Extensions = [".vtu", ".csv", ".png", ".html"];

    private readonly Option<string[]> paths = new("--out")
    {
        HelpName = "FILE",
        Description = "Write the solution, also if the run stops short: .vtu for ParaView, .csv, a .png picture, "
            + "or an .html report. Repeatable.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string?> plane = new("--slice")
    {
        HelpName = "AXIS=X",
        Description = "The plane for pictures in 3D, such as z=0.5. Default: through the largest value.",
        Arity = ArgumentArity.ExactlyOne,
    };

    public Option[] Options => [paths, plane];

    public bool AreGiven(ParseResult parsed) => Paths(parsed).Length > 0;

    /// <summary>Finds every fault that can be found before the solve.</summary>
    /// <exception cref="ProblemException">A path or the plane is at fault.</exception>
    public void Check(ParseResult parsed, string name, ProblemFile file)
    {
        _ = ReadSlice(parsed, file.Body);
        string[] outputs = Paths(parsed);
        foreach ((int index, string path) in outputs.Index())
        {
            if (!Extensions.Contains(Extension(path)))
            {
                string hint = Spelling.Suggest(Extension(path), Extensions) is string near ? $"; {near}" : "";
                throw AtomicFile.Fault(path, $"the name must end in .vtu, .csv, .png or .html{hint}");
            }

            AtomicFile.Check(path);
            FileIdentity.RequireNoInput(path, [name, .. file.TablePaths]);
            FileIdentity.RequireDistinct(path, outputs.Take(index).Where(earlier => Extension(earlier) != Extension(path)));
        }
    }

    /// <summary>Writes the files, and returns the faults. One that fails does not cost the others.</summary>
    public List<ProblemException> Write(ParseResult parsed, string name, ProblemFile file, Solution solution, Coupling? coupling)
    {
        Slice? slice = ReadSlice(parsed, solution.Domain);
        List<ProblemException> faults = [];
        SampleGrid? grid = null;
        HeapLimit.Reclaim();
        foreach (string path in Paths(parsed))
        {
            try
            {
                // Sampling is costly, so all files share one grid.
                grid ??= solution.Sample();
                HeapLimit.Reclaim();
                Writer(Extension(path), grid)(path);
            }
            catch (ProblemException fault)
            {
                faults.Add(fault);
            }
            catch (Exception thrown) when (HeapLimit.Caused(thrown))
            {
                faults.Add(AtomicFile.Fault(path, Advice.OnMemory, thrown));
            }
        }

        return faults;

        Action<string> Writer(string extension, SampleGrid samples) => extension switch
        {
            ".vtu" => target => AtomicFile.Write(target, stream => VtuFile.Write(samples, stream)),
            ".csv" => target => AtomicFile.Write(target, stream => CsvFile.Write(samples, stream)),
            ".png" => new SolutionPicture(solution) { Title = file.Title, Slice = slice, Grid = samples }.Save,
            _ => new SolutionReport(file, solution)
            {
                ProblemName = name,
                Coupling = coupling,
                Slice = slice,
                Grid = samples,
                OptionNames = flagNames,
            }.Save,
        };
    }

    private static string Extension(string path) => Path.GetExtension(path).ToLowerInvariant();

    private string[] Paths(ParseResult parsed) => [.. (parsed.GetValue(paths) ?? []).Distinct()];

    private Slice? ReadSlice(ParseResult parsed, Domain domain)
    {
        if (parsed.GetValue(plane) is not string text)
            return null;
        string[] words = Spelling.Plain(text).ToLowerInvariant().Split('=', StringSplitOptions.TrimEntries);
        if (words is not [['x' or 'y' or 'z'] axis, string number]
            || !double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out double position))
        {
            throw new ProblemException($"--slice needs an axis and a number, as in z=0.5, not {Spelling.Quote(text)}");
        }

        var slice = new Slice(axis[0] - 'x', position);
        slice.RequireCuts(domain, plane.Name);
        return slice;
    }
}
