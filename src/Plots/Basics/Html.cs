using System.Net;

namespace Frames.Plots;

/// <summary>What all pages are built from.</summary>
internal static class Html
{
    /// <summary>Plain text, escaped and with its line breaks kept.</summary>
    public static string Text(string text) => WebUtility.HtmlEncode(text).Replace("\n", "<br>");

    public static string Lines<T>(IEnumerable<T> items, Func<T, string> line) => string.Join('\n', items.Select(line));

    /// <summary>The rules of a style sheet of this assembly.</summary>
    public static string Style(string name) => EmbeddedText.Read(typeof(Html).Assembly, name);
}
