using System.Reflection;

namespace Frames.Plots;

/// <summary>The text files that are built into an assembly.</summary>
internal static class EmbeddedText
{
    public static string Read(Assembly assembly, string name)
    {
        using var reader = new StreamReader(
            assembly.GetManifestResourceStream(name) ?? throw new FileNotFoundException(null, name));
        return reader.ReadToEnd();
    }
}
