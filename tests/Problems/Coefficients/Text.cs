using Frames.Problems;

namespace Frames.Tests.Problems;

/// <summary>Problems written as the lines of a file, with ';' between them, on a named shape.</summary>
internal static class Text
{
    /// <summary>A problem that states its own domain.</summary>
    public static Problem Parse(string lines) => ProblemFile.Parse(lines.Replace(';', '\n')).Problem;

    public static Problem On(string shape, string lines) => On(Shapes.Named(shape), lines);

    public static Problem On(Domain domain, string lines)
    {
        string box = string.Join(", ", "xyz".Take(domain.Dimension).Select(axis => $"{axis} = [0, 1]"));
        return ProblemFile.Parse($"boxes = [{{ {box} }}]\n{lines.Replace(';', '\n')}").Problem with { Domain = domain };
    }
}
