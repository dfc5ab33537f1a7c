using System.Reflection;

namespace Frames.Tests;

/// <summary>The example programs. They write to the console, so tests that run them must not run in parallel.</summary>
internal static class Examples
{
    public static string Run(string name)
    {
        using var output = new StringWriter();
        TextWriter console = Console.Out;
        Console.SetOut(output);
        try
        {
            Assembly.Load(name).EntryPoint.Invoke(null, [Array.Empty<string>()]);
        }
        finally
        {
            Console.SetOut(console);
        }

        return output.ToString();
    }
}
