namespace Frames.Adaptive;

/// <summary>Where an iterate's error lies.</summary>
/// <param name="Enrichment">The test functions and their mesh.</param>
/// <param name="Residual">The residual, in those.</param>
/// <param name="Shares">The roots of their shares in its squared norm.</param>
/// <param name="Oscillations">The squared data oscillation on each leaf of that mesh, by position.</param>
/// <param name="WeakMode">The residual of a mode that magnifies the error until it is resolved, if there is one.</param>
/// <param name="Version">The <see cref="TiledProblem.Version"/> for which all this holds.</param>
internal sealed record ErrorIndicators(
    IEnrichment Enrichment, TileVector Residual, TileVector Shares, TileBuffer Oscillations, TileVector? WeakMode, int Version);
