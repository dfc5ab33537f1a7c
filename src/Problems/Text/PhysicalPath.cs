using System.Text.RegularExpressions;

namespace Frames.Problems;

/// <summary>
/// Finds the file that the operating system means by a path. .NET cancels <c>name/..</c> as text, in a path and in a link's
/// target, and so arrives at another file if that name is a link.
/// </summary>
internal static partial class PhysicalPath
{
    /// <summary>As many as Linux follows for one path.</summary>
    private const int MostLinks = 40;

    private static readonly char[] Separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];

    /// <summary>The full path without links, <c>.</c> and <c>..</c>. Its last parts need not exist.</summary>
    /// <exception cref="IOException">The links form a loop, or <c>..</c> leaves a folder that does not exist.</exception>
    public static string Of(string path)
    {
        // This also refuses what is no path. Windows itself cancels name/.. as text.
        string full = Path.GetFullPath(path);
        if (!OperatingSystem.IsWindows())
            full = Path.IsPathRooted(path) ? path : Path.Join(Directory.GetCurrentDirectory(), path);

        var ahead = new Stack<string>();
        string reached = Enter(full, from: "", ahead);
        for (int links = 0; ahead.TryPop(out string? name);)
        {
            string next = Path.Join(reached, name);
            if (name is "." or "..")
            {
                if (!Directory.Exists(reached))
                    throw new IOException("its folder does not exist");
                reached = Path.GetFullPath(next);
            }
            else if (new FileInfo(next).LinkTarget is not string target || IsLeftToKernel(next, ahead))
            {
                reached = next;
            }
            else
            {
                if (++links > MostLinks)
                    throw new IOException("its links form a loop");
                RequireLeaveToFollow(next);
                reached = Enter(target, reached, ahead);
            }
        }

        return reached;
    }

    /// <summary>Whether a physical path stands for a file that a process has open, as <c>/dev/stdout</c> does.</summary>
    public static bool IsDescriptor(string path) => Descriptor().IsMatch(path);

    /// <summary>Puts a path's names before those still ahead, and returns the folder that they start from.</summary>
    private static string Enter(string path, string from, Stack<string> ahead)
    {
        string root = Path.GetPathRoot(path) ?? "";
        if (path.Length > root.Length && Path.EndsInDirectorySeparator(path))
            ahead.Push(".");
        foreach (string name in Enumerable.Reverse(path[root.Length..].Split(Separators, StringSplitOptions.RemoveEmptyEntries)))
            ahead.Push(name);
        return root.Length > 0 ? root : from;
    }

    /// <summary>A process's links only describe their targets, which may be pipes, deleted, or in another container.</summary>
    private static bool IsLeftToKernel(string link, Stack<string> ahead) =>
        OfProcess().IsMatch(link) && ahead.FirstOrDefault(name => name != ".") != "..";

    /// <summary>Linux may forbid following another user's link in a shared folder. Reading the link would evade that.</summary>
    private static void RequireLeaveToFollow(string link)
    {
        try
        {
            if (!OperatingSystem.IsWindows())
                _ = File.GetUnixFileMode(link);
        }
        catch (IOException)
        {
            // Its target is missing or part of a loop, as the walk will find.
        }
    }

    [GeneratedRegex(@"^/proc/\d+/(task/\d+/)?(cwd|root|fd/\d+)$")]
    private static partial Regex OfProcess();

    [GeneratedRegex(@"^/(dev|proc/\d+(/task/\d+)?)/fd/\d+$")]
    private static partial Regex Descriptor();
}
