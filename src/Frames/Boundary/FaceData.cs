namespace Frames;

/// <summary>What is given on a face. Each field is constant across the roots that touch the face.</summary>
/// <param name="Face">The face.</param>
/// <param name="Values">The flux; or u, and for a plate ∂u/∂n.</param>
/// <param name="Robin">The k of a·∂u/∂n + ku = g, which may be zero.</param>
internal sealed record FaceData(Face Face, Coefficient[] Values, Coefficient Robin);
