using System.CommandLine;
using System.Globalization;
using System.Text;
using Frames.Cli.Pictures;
using Frames.Problems;

namespace Frames.Cli.Output;

/// <summary><c>--out FILE</c> and <c>--slice AXIS=X</c>: the files that a solve writes.</summary>
internal sealed class OutputFlags
{
    /// <summary>A picture is then about 1700 pixels wide: 300 dots an inch across a page.</summary>
    private const int Zoom = 3;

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

    /// <summary>Finds every fault that can be found before the solve.</summary>
    /// <exception cref="ProblemException">A path or the plane is at fault.</exception>
    public void Check(ParseResult parsed, Domain domain)
    {
        _ = ReadSlice(parsed, domain);
        foreach (string path in Paths(parsed))
        {
            if (!Extensions.Contains(Extension(path)))
            {
                string hint = Spelling.Suggest(Extension(path), Extensions) is string near ? $"; {near}" : "";
                throw new ProblemException(
                    $"cannot write to '{Spelling.OneLine(path, 200)}': the name must end in .vtu, .csv, .png or .html{hint}");
            }

            AtomicFile.Check(path);
        }
    }

    /// <summary>Writes the files, and returns the faults. One that fails does not cost the others.</summary>
    public List<string> Write(ParseResult parsed, string name, ProblemFile file, Solution solution)
    {
        (List<string> faults, SampleGrid? grid, Slice? slice) = ([], null, ReadSlice(parsed, solution.Domain));
        foreach (string path in Paths(parsed))
        {
            grid ??= new SampleGrid(solution);
            Action<Stream> write = Extension(path) switch
            {
                ".vtu" => stream => VtuFile.Write(grid, stream),
                ".csv" => stream => CsvFile.Write(grid, stream),
                ".png" => Bytes(SolutionPicture.ToPng(solution, grid, slice, file.Title, Zoom)),
                _ => Bytes(Encoding.UTF8.GetBytes(new SolutionPage(name, file, solution, grid, slice).ToHtml())),
            };
            try
            {
                AtomicFile.Write(path, write);
            }
            catch (ProblemException fault)
            {
                faults.Add(fault.Message);
            }
        }

        return faults;
    }

    private static Action<Stream> Bytes(byte[] contents) => stream => stream.Write(contents);

    private static string Extension(string path) => Path.GetExtension(path).ToLowerInvariant();

    private IEnumerable<string> Paths(ParseResult parsed) => (parsed.GetValue(paths) ?? []).Distinct();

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
        return domain.Dimension < 3 ? throw new ProblemException($"--slice is for 3D, but the domain is {domain.Dimension}D")
            : !domain.Patches.Any(slice.Meets) ? throw new ProblemException($"--slice: the plane {slice} misses the domain")
            : slice;
    }
}
