namespace Frames;

/// <summary>What is given on a face. Each field is constant across the roots that touch the face.</summary>
/// <param name="Face">The face.</param>
/// <param name="Values">Those of u and ∂u/∂n that are given. On a floating face, u is zero here.</param>
/// <param name="Flux">The g of a·∂u/∂n + ku = g, which may be zero. A floating face's flow is spread evenly as such.</param>
/// <param name="Robin">The k, likewise.</param>
internal sealed record FaceData(Face Face, Coefficient[] Values, Coefficient Flux, Coefficient Robin)
{
    /// <summary>Whether the flow through it depends on the solution.</summary>
    public bool IsTerminal => Face.IsEssential ? Face.Conductor is null : !Robin.IsZero;
}
