using Frames.Problems;

namespace Frames.Plots;

/// <summary>Saves a picture or a page.</summary>
internal static class OutputFile
{
    /// <summary>Replaces the file atomically, if its name has the extension.</summary>
    /// <exception cref="ProblemException">The extension is another, or the file cannot be written.</exception>
    public static void Save(string path, string extension, Func<byte[]> render)
    {
        ArgumentNullException.ThrowIfNull(path);
        if (!path.EndsWith(extension, StringComparison.OrdinalIgnoreCase))
            throw AtomicFile.Fault(path, $"the name must end in {extension}");

        // Rendering comes first, so that its faults are not reported as the file's.
        byte[] contents = render();
        AtomicFile.Write(path, stream => stream.Write(contents));
    }
}
