namespace Frames;

/// <summary>One term of a weak form: ∫ coefficient · Dᵅu Dᵝv over the domain, or over one face of its boundary.</summary>
/// <param name="Coefficient">The factor that may vary.</param>
/// <param name="Trial">α, the derivative of the unknown u.</param>
/// <param name="Test">β, the derivative of the test function v.</param>
/// <param name="Face">Where to integrate, if not over the domain.</param>
internal sealed record Term(Coefficient Coefficient, Derivative Trial, Derivative Test, Face? Face = null)
{
    /// <summary>A constant factor.</summary>
    public double Weight { get; init; } = 1;

    /// <summary>Whether u and v have the same derivative, so that the term has the sign of its coefficient.</summary>
    public bool IsSquare => Trial == Test;

    /// <summary>The term with u and v exchanged.</summary>
    public Term Transposed => this with { Trial = Test, Test = Trial };
}
