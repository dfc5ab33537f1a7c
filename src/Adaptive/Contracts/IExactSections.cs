namespace Frames.Adaptive;

/// <summary>
/// An operator that may have exact finite sections. Each APPLY reaches some levels beyond its input, so a chain of them grows
/// fast; a Krylov iteration should stay on one section instead.
/// </summary>
internal interface IExactSections<T>
{
    /// <summary>A section whose rows and columns include the entries of a vector. It holds until the next call.</summary>
    ExactSection<T>? SectionAround(T w);

    /// <summary>x·Gy, exactly.</summary>
    double? Energy(T x, T y);
}

/// <summary>The restriction of a vector to a section's rows, and the section's product with such a vector.</summary>
internal sealed record ExactSection<T>(Func<T, T> Restrict, Func<T, T> Multiply);
