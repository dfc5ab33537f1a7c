using System.Runtime.InteropServices;

namespace Frames;

/// <summary>
/// The squared distance of a function from the Dirichlet data, each leaf weighted so that the sum is about the energy
/// that it would take to mend it. The elements that do not vanish on that boundary are set by minimising it.
/// </summary>
internal sealed class BoundaryMisfit(Tiling tiling, WeakForm norm, BoundaryData boundary, TileCoefficients coefficients)
{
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
        double wavenumber = leaf.Wavenumber(face.Side, tiling.Reference.Cells);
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
            DataError remainder = weight * (data.Error + new DataError(rest, 0));
            yield return new Penalty(face.Side, derivative, onSide, weight, remainder) { Conductor = face.Conductor };
        }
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
