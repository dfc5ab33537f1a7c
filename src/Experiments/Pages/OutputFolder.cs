using System.Text;
using Frames.Problems;

namespace Frames.Experiments;

/// <summary>A folder whose files are replaced whole, so that no reader and no interruption meets half of one.</summary>
internal sealed class OutputFolder
{
    private readonly string path;
    private readonly HashSet<string> written = [];

    /// <summary>Makes the folder, and tries it out before any work is spent.</summary>
    /// <exception cref="ProblemException">It cannot be written.</exception>
    public OutputFolder(string path)
    {
        this.path = path;
        try
        {
            string folder = PhysicalPath.Of(Path.TrimEndingDirectorySeparator(path));
            if (File.Exists(folder))
                throw new IOException("it is a file, not a folder");
            if (Directory.Exists(Path.Combine(folder, Page.FileName)))
                throw new IOException($"its {Page.FileName} is a folder");
            Directory.CreateDirectory(folder);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = fault switch
            {
                UnauthorizedAccessException => "permission denied",
                ArgumentException => "that is not a path",
                _ => fault.Message,
            };
            throw new ProblemException($"frames: cannot write to '{Spelling.OneLine(path, 200)}': {cause}", fault);
        }

        AtomicFile.Check(PathOf(Page.FileName));
    }

    public string PathOf(string name) => Path.Combine(path, name);

    /// <exception cref="ProblemException">The file cannot be written.</exception>
    public void Write(string name, string text)
    {
        if (written.Add(name))
            FileIdentity.RequireDistinct(PathOf(name), written.Where(other => other != name).Select(PathOf));
        AtomicFile.Write(PathOf(name), stream => stream.Write(Encoding.UTF8.GetBytes(text)));
    }
}
