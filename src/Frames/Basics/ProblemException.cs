namespace Frames;

/// <summary>The problem or its options cannot be solved as stated. The message names the cause and the place.</summary>
public sealed class ProblemException : Exception
{
    /// <summary>Makes the exception with a message for the user.</summary>
    public ProblemException(string message)
        : base(message)
    {
    }

    /// <summary>Makes the exception with a message for the user, and the fault behind it.</summary>
    public ProblemException(string message, Exception innerException)
        : base(message, innerException)
    {
    }
}
