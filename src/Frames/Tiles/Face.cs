namespace Frames;

/// <summary>A flat part of the boundary under one condition. It holds no data, so neither does a solution's mesh.</summary>
/// <param name="side">Which side it is of the roots that touch it.</param>
/// <param name="isEssential">Whether u is given there, and not the flux.</param>
internal sealed class Face(Side side, bool isEssential)
{
    public Side Side => side;

    public bool IsEssential => isEssential;
}
