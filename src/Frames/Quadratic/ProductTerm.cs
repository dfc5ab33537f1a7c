namespace Frames;

/// <summary>
/// The term weight · ∫ Dᵅu Dᵝu Dᵞv of a weak form, where v is the test function. Burgers' u u′ is
/// <c>new ProductTerm(1, [0], [1], [0])</c>.
/// </summary>
/// <param name="Weight">The constant factor.</param>
/// <param name="First">α, the number of derivatives along each axis.</param>
/// <param name="Second">β.</param>
/// <param name="Test">γ.</param>
public sealed record ProductTerm(double Weight, IReadOnlyList<int> First, IReadOnlyList<int> Second, IReadOnlyList<int> Test);
