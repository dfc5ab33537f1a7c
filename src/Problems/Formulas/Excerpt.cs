namespace Frames.Problems;

/// <summary>A piece of a user's text that knows where it came from.</summary>
/// <param name="Text">The text.</param>
/// <param name="Place">Names the place of the character at an offset, for a message.</param>
internal sealed record Excerpt(string Text, Func<int, string> Place)
{
    public ProblemException Fault(int offset, string cause) => new($"{Place(offset)}: {cause}");
}
