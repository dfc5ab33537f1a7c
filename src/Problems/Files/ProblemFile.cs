namespace Frames.Problems;

/// <summary>A problem written in TOML, with its tolerances and the points at which to report the solution.</summary>
public sealed class ProblemFile
{
    internal ProblemFile(
        string? title, Problem problem, Domain body, SolverOptions options, IReadOnlyList<IReadOnlyList<double>> probes)
    {
        Title = title;
        Problem = problem;
        Body = body;
        Options = options;
        Probes = probes;
    }

    /// <summary>The title, if the file has one.</summary>
    public string? Title { get; }

    /// <summary>The equation, its domain and its data.</summary>
    public Problem Problem { get; }

    /// <summary>The tolerances that the file gives.</summary>
    public SolverOptions Options { get; }

    /// <summary>Points of the domain at which to report the solution.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Probes { get; }

    /// <inheritdoc cref="Problem.Body"/>
    internal Domain Body { get; }

    /// <summary>The file as its author wrote it.</summary>
    internal string Text { get; private set; } = "";

    /// <summary>The files that its tables were read from.</summary>
    internal IReadOnlyList<string> TablePaths { get; init; } = [];

    /// <summary>Reads a file in UTF-8, UTF-16, UTF-32 or Windows-1252.</summary>
    /// <exception cref="ProblemException">The file is missing, or at fault: <c>file:line:column: cause</c>.</exception>
    public static ProblemFile Load(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return Read(path, TextFile.Read(path), Path.GetDirectoryName(path) ?? "");
    }

    /// <summary>Reads the text of a problem file. The files of its tables are found from the working directory.</summary>
    /// <exception cref="ProblemException">The text is at fault. The message reads <c>problem:line:column: cause</c>.</exception>
    public static ProblemFile Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        if (text.Length > Limits.FileBytes)
            throw new ProblemException($"problem: the text is larger than the limit of {Limits.FileBytes >> 20} MiB");
        return Read("problem", text, folder: "");
    }

    private static ProblemFile Read(string name, string text, string folder)
    {
        ProblemFile file = new ProblemReader(new TomlText(name, text), folder).Read();
        file.Text = text.TrimStart('\uFEFF');
        return file;
    }
}
