using System.Runtime.InteropServices;

namespace Frames;

/// <summary>
/// The squared distance of a function from the Dirichlet data, each leaf weighted so that the sum is about the energy
/// that it would take to mend it. The elements that do not vanish on that boundary are set by minimising it.
/// </summary>
internal sealed class BoundaryMisfit(Tiling tiling, WeakForm norm, BoundaryData boundary, TileCoefficients coefficients)
{
    /// <summary>The two highest degrees of a tile's data, one even and one odd, start here.</summary>
    private const int HighDegree = 6;

    /// <summary>Fitted. A tile gives this many times less than the true one, since the estimate doubles a misfit.</summary>
    private const double TrueWavenumber = 4;

    /// <summary>
    /// Fitted, on r^0.1. What the modes miss of a singularity crowds into the tile's end, at this many times their wavenumber.
    /// </summary>
    private const double Crowding = 7;

    private readonly FaceIntegrals faces = new(tiling);
    private readonly Dictionary<int, Penalty[]> known = [];
    private int version = norm.Version + boundary.Version;

    /// <summary>The misfit on the leaves of a mesh, with the data as they are now.</summary>
    public MeshMisfit On(Mesh mesh)
    {
        if (version != norm.Version + boundary.Version)
            known.Clear();
        version = norm.Version + boundary.Version;
        var penalties = new Penalty[]?[mesh.Count];
        foreach (int position in mesh.Descend(tile => tile.TouchesEssentialFace).Where(mesh.IsLeaf))
        {
            Deadline.Check();
            Tile leaf = mesh[position];
            penalties[position] = CollectionsMarshal.GetValueRefOrAddDefault(known, leaf.Id, out _) ??=
                [.. leaf.Faces.Where(face => face.IsEssential).SelectMany(face => PenaltiesOn(leaf, face))];
        }

        return new MeshMisfit(mesh, faces, penalties);
    }

    private IEnumerable<Penalty> PenaltiesOn(Tile leaf, Face face)
    {
        double wavenumber = Wavenumber(leaf, face);
        double energy = DecayEnergy(leaf, face.Side.Axis, wavenumber);
        foreach ((int derivative, Coefficient given) in boundary[face].Values.Index())
        {
            double weight = leaf.Area(face.Side) * energy / Math.Pow(wavenumber, 2 * derivative);
            LocalCoefficient data = coefficients.ValuesOnFace(given, leaf);
            (double[] modes, double rest) = faces.Project(data, face.Side);

            // A derivative along the outward normal becomes one along the axis.
            double sign = Math.Pow(face.Side.Sign, derivative);
            var onSide = new double[Math.Max(8, modes.Length / 8)];
            for (int mode = 0; mode < modes.Length / 8; mode++)
                onSide[mode] = sign * modes[TileEntry.With(mode, face.Side.Axis)];
            DataError remainder = weight * (data.HasFineFeatures ? Crowding : 1) * (data.Error + new DataError(rest, 0));
            yield return new Penalty(face.Side, derivative, onSide, weight, remainder)
            {
                Conductor = face.Conductor,
                Across = FaceBehind(leaf, face) is { IsEssential: true } behind && leaf.Touches(behind)
                    ? leaf.Area(face.Side) * DecayEnergy(leaf, face.Side.Axis, 1 / leaf.Width(face.Side.Axis))
                    : 0,
            };
        }
    }

    /// <summary>
    /// The k for which mending a misfit m costs k m². It must die away within a thin root too, if what lies behind that is stiff.
    /// Across an insulated strip of thickness t it need not, and costs k tanh(kt). Between two faces with data, the mean of their
    /// misfits costs k tanh(kt/2) on each, and only the difference 1/t.
    /// </summary>
    private double Wavenumber(Tile leaf, Face face)
    {
        double along = leaf.Wavenumber(face.Side, tiling.Reference.Cells), thickness = leaf.Root.Box[face.Side.Axis].Length;
        if (!IsThin(leaf, face))
            return along;
        double kt = TrueWavenumber * along * thickness;
        return FaceBehind(leaf, face) switch
        {
            { IsEssential: false } behind when boundary[behind].Robin.IsZero => along * Math.Tanh(kt),
            { IsEssential: true } behind when leaf.Touches(behind) =>
                along * Math.Tanh(kt / 2) + SquaredDifference(leaf, face, behind) / thickness,
            _ => 1 / thickness,
        };
    }

    /// <summary>Whether a leaf's root is thinner than the waves on its face are long. Those of splines never are.</summary>
    private bool IsThin(Tile leaf, Face face) =>
        tiling.Reference.Cells == 1 && leaf.Wavenumber(face.Side, cells: 1) * leaf.Root.Box[face.Side.Axis].Length < 1;

    /// <summary>The opposite face of a thin root.</summary>
    private Face? FaceBehind(Tile leaf, Face face) => IsThin(leaf, face)
        ? leaf.Root.Faces.Find(other => other.Side == face.Side with { Upper = !face.Side.Upper })
        : null;

    /// <summary>How much what the modes miss of two faces' data differs, as a share of it. The highest degrees tell.</summary>
    private double SquaredDifference(Tile leaf, Face one, Face other)
    {
        LocalCoefficient[] data =
            [.. new[] { one, other }.Select(face => coefficients.ValuesOnFace(boundary[face].Values[0], leaf))];
        double[] first = data[0].ToTile(tiling.TileSize), second = data[1].ToTile(tiling.TileSize);
        double apart = 0, together = 0;
        for (int entry = 0; entry < first.Length; entry++)
        {
            if (Enumerable.Range(0, tiling.Dimension).All(axis => TileEntry.Slot(entry, axis) < HighDegree))
                continue;
            apart += Math.Pow(first[entry] - second[entry], 2);
            together += first[entry] * first[entry] + second[entry] * second[entry];
        }

        double[] missed = Array.ConvertAll(data, side => Math.Sqrt(side.Error.Oscillation + side.Error.Quadrature));
        double unequal = Math.Pow(missed[0] - missed[1], 2) / (missed[0] * missed[0] + missed[1] * missed[1]);
        return together > 0 && one.Conductor == other.Conductor ? double.MaxNumber(apart / together, unequal) : 1;
    }

    /// <summary>
    /// The energy, per area, of a wave of unit height on a face that dies away inwards. With a across the face and b along
    /// it, the principal part gives √(ab) k^(2t − 1), and each lower square c Dᵅu Dᵅv gives c k^(2|α| − 1).
    /// </summary>
    private double DecayEnergy(Tile leaf, int normal, double wavenumber)
    {
        double across = 0, along = 0, lower = 0;
        foreach (Term term in norm.VolumeTerms.Where(term => term.IsSquare))
        {
            double mean = term.Weight * coefficients.On(term.Coefficient, leaf).Mean;
            double energy = mean * Math.Pow(wavenumber, 2 * term.Trial.Order - 1);
            if (!norm.IsPrincipal(term))
                lower += energy;
            else if (term.Trial.OnlyAxis == normal)
                across = energy;
            else if (term.Trial.OnlyAxis is not null)
                along = Math.Max(along, energy);
        }

        return lower + (tiling.Dimension == 1 ? across : Math.Sqrt(across) * Math.Sqrt(along));
    }
}
