using Frames.Approximation;

namespace Frames;

/// <summary>The end of a face on one root: a point in 2D, and a line in 3D.</summary>
/// <param name="Root">The root.</param>
/// <param name="Face">The face.</param>
/// <param name="End">The root's side at which it ends.</param>
/// <param name="Length">The root's box, cut down to the part of that line which is meant.</param>
internal sealed record Rim(Root Root, Face Face, Side End, Box Length)
{
    public Interval[] Place
    {
        get
        {
            Interval[] place = Face.Side.Flat(Length);
            place[End.Axis] = End.Flat(Length)[End.Axis];
            return place;
        }
    }

    /// <summary>Its middle, as messages show it.</summary>
    public override string ToString() => Words.Point(Array.ConvertAll(Place, side => side.Middle()));
}

/// <summary>Where two faces of the boundary meet, seen from the first. Across a periodic seam their places differ.</summary>
/// <param name="Own">The first face's rim.</param>
/// <param name="Other">The second's.</param>
/// <param name="Quadrants">The domain's angle between them, in right angles: 1 at a convex corner, 4 at the tip of a
/// slit.</param>
internal sealed record Junction(Rim Own, Rim Other, int Quadrants)
{
    /// <summary>Every junction of two essential faces, once from each. A face also meets itself from root to root.</summary>
    public static IEnumerable<Junction> OfEssentialFaces(Forest forest) =>
        from root in forest.Roots.Checked()
        from face in root.Faces
        where face.IsEssential
        from end in Side.All(forest.Dimension)
        where end.Axis != face.Side.Axis
        from junction in Turn(new Rim(root, face, end, root.Box), root, face.Side, end, quadrants: 1)
        where junction.Other.Face.IsEssential
        select junction;

    /// <summary>Goes round the rim through the domain, entering a root by one side and leaving it by another.</summary>
    private static IEnumerable<Junction> Turn(Rim start, Root root, Side entry, Side exit, int quadrants)
    {
        int along = 3 - entry.Axis - exit.Axis;
        bool isLine = along < root.Box.Dimension;
        if (isLine && !root.Box[along].Overlaps(start.Length[along]))
            return [];
        if (isLine)
            start = start with { Length = start.Length.With(along, start.Length[along].Intersect(root.Box[along])) };

        if (root.Faces.Find(face => face.Side == exit) is Face met)
            return [new(start, new Rim(root, met, entry, isLine ? root.Box.With(along, start.Length[along]) : root.Box),
                quadrants)];
        return root.Neighbours(exit)
            .Where(next => quadrants < 4 && entry.Of(next.Box) == entry.Of(root.Box))
            .SelectMany(next => Turn(start, next, exit with { Upper = !exit.Upper }, entry, quadrants + 1));
    }
}
