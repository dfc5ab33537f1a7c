using System.Runtime.Intrinsics;
using Frames.Approximation;

namespace Frames;

/// <summary>
/// The functions that a form cannot tell from zero: the constants on each part of the domain where u is nowhere given and no
/// term has u itself. The solution is taken with mean zero there. A floating conductor makes one part of all that it touches.
/// </summary>
internal sealed class NullSpace
{
    private readonly Tiling tiling;
    private readonly Measure measure;

    /// <exception cref="ProblemException">There is such a part and the form is not symmetric, or a plate can move.</exception>
    public NullSpace(Tiling tiling, WeakForm form, BoundaryData boundary, TileCoefficients coefficients)
    {
        this.tiling = tiling;
        measure = form.Measure;
        bool IsNonzero(Term term, Tile tile) =>
            term.Face is not null || coefficients.On(term.Coefficient, tile, term.IsSquare).Values.AsSpan().ContainsAnyExcept(0);
        bool IsAnchored(Root root) => root.Faces.Exists(face => face is { IsEssential: true, Conductor: null })
            || form.TermsOn(tiling.Forest[root.Id]).Any(term => term.Trial.Order == 0 && IsNonzero(term, tiling.Forest[root.Id]));

        List<Root[]> connected = boundary.IsBuiltIn ? [] : Connected(tiling.Forest);
        foreach (Root[] plate in connected.Where(part => form.Order == 2 && part.Any(root => root.Faces.Count > 0)))
            RequireHeld(plate);
        Parts = [.. connected.Where(part => !part.Any(IsAnchored))];
        if (Parts.Length > 0 && !form.IsSymmetric)
        {
            throw new ProblemException(
                "with convection, some part of the boundary needs Dirichlet or Robin data, or there must be a reaction");
        }
    }

    /// <summary>The roots of each such part.</summary>
    public Root[][] Parts { get; }

    /// <summary>Those of them on which the constant is a test function too, since they have no floating conductor.</summary>
    public Root[][] SingularParts => Array.FindAll(Parts, part => !ConductorsOf(part).Any());

    /// <summary>One conductor of each other part. Its potential is not solved for, which fixes the constant.</summary>
    public IEnumerable<int> Grounded => Parts.SelectMany(part => ConductorsOf(part).Take(1));

    /// <summary>Subtracts each part's mean from a function's modes on a mesh. The first mode is the constant 1.</summary>
    public void RemoveMeans(Mesh mesh, Span<double> modes)
    {
        foreach (Root[] part in Parts)
        {
            HashSet<Root> roots = [.. part];
            int[] leaves = [.. Enumerable.Range(0, mesh.Count).Where(i => mesh.IsLeaf(i) && roots.Contains(mesh[i].Root))];
            double integral = 0, volume = part.Sum(root => measure.Of(root.Box.Sides));
            foreach (int leaf in leaves)
                integral += mesh[leaf].Volume * WeightedMean(mesh[leaf], modes.Slice(leaf * tiling.TileSize, 8));
            foreach (int leaf in leaves)
                modes[leaf * tiling.TileSize] -= integral / volume;
        }
    }

    private static IEnumerable<int> ConductorsOf(IEnumerable<Root> roots) =>
        roots.SelectMany(root => root.Faces).Select(face => face.Conductor).OfType<int>();

    private static List<Root[]> Connected(Forest forest)
    {
        List<Root[]> parts = [];
        foreach (IGrouping<int, Root> component in forest.Roots.GroupBy(root => root.Component))
        {
            HashSet<int> conductors = [.. ConductorsOf(component)];
            List<Root[]> joined = conductors.Count == 0 ? [] : parts.FindAll(part => conductors.Overlaps(ConductorsOf(part)));
            joined.ForEach(part => parts.Remove(part));
            parts.Add([.. joined.SelectMany(part => part), .. component]);
        }

        return parts;
    }

    /// <summary>
    /// A plate's rigid motions are the linear functions. A clamped edge stops them, and so do two hinged lines.
    /// </summary>
    private void RequireHeld(Root[] part)
    {
        (Face Face, AxisPlane Line)[] supports = [..
            from root in part
            from face in root.Faces
            where face.IsEssential
            select (face, new AxisPlane(face.Side.Axis, face.Side.Of(root.Box)))];
        bool Repeats(AxisPlane line) => tiling.Seams.Any(seam => seam.Axis == line.Axis);
        if (supports.Any(edge => edge.Face.FixedDerivatives == 2 || edge.Line != supports[0].Line || Repeats(edge.Line)))
            return;
        string cause = supports is [(_, AxisPlane hinge), ..]
            ? $"it can turn about its only hinge, {"xyz"[hinge.Axis]} = {Words.Number(hinge.Position)}"
            : "none of its edges is held";
        Point centre = part[0].Box.Sides.Centre();
        throw new ProblemException(
            $"the plate at {Words.Point(centre, part[0].Box.Dimension)} can move freely: {cause}; "
            + "clamp an edge, or hinge two that are not in line");
    }

    /// <summary>The mean of a function times the measure's weight, from its first row of modes.</summary>
    private double WeightedMean(Tile leaf, ReadOnlySpan<double> row)
    {
        if (!measure.IsRevolved)
            return row[0];
        Vector512<double> modes = Vector512.Create(row);
        return tiling.Reference.Quadrature.Sum(point =>
            point.Weight * measure.At(leaf.ToGlobal(0, point.X)) * Vector512.Dot(modes, tiling.Reference.At(point.X, 0)));
    }
}
