namespace Frames.Adaptive;

/// <summary>The constants of a scheme.</summary>
public abstract record SchemeConstants;
