namespace Frames.Cli.Reproduce;

/// <summary>The text files that are built into the program.</summary>
internal static class Resources
{
    public static string Read(string name)
    {
        using var reader = new StreamReader(
            typeof(Resources).Assembly.GetManifestResourceStream(name) ?? throw new FileNotFoundException(null, name));
        return reader.ReadToEnd();
    }
}
