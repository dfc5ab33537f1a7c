using System.Runtime.CompilerServices;

namespace Frames;

/// <summary>
/// The jumps of the flux across the faces where one leaf meets several shorter ones. They load the long leaf's
/// <see cref="HigherDegrees"/>, since it is that leaf which holds the face to its polynomials.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe class FluxJumps
{
    private readonly ElementSet set;
    private readonly HigherDegrees higher;
    private readonly Tiling tiling;
    private readonly int normal;

    /// <summary>For each such face, the long leaf, and along each other axis the jump's moments of its test functions.</summary>
    private readonly List<(int Leaf, Side Side, double[][] Moments)> faces = [];

    /// <param name="set">The leaves.</param>
    /// <param name="higher">The test functions.</param>
    /// <param name="normal">The axis across the faces.</param>
    /// <param name="form">a(u, v).</param>
    /// <param name="u">The function.</param>
    public FluxJumps(ElementSet set, HigherDegrees higher, int normal, MeshForm form, TileVector u)
    {
        this.set = set;
        this.higher = higher;
        this.normal = normal;
        tiling = set.Family.Tiling;
        foreach (Part part in set.Parts)
        {
            if (part.PointAxes == 1 << normal && int.PopCount(part.Cells) == 2 && part.Leaves.Length > 2)
                Add(part, form, u);
        }
    }

    private int Lines => tiling.TileSize / 8;

    /// <summary>Adds them to the residuals along another axis, which lie tile by tile.</summary>
    public void Apply(double* residuals, int along)
    {
        Span<double> atEnd = stackalloc double[8];
        int stride = TileEntry.Stride(normal);
        foreach ((int leaf, Side side, double[][] moments) in faces)
        {
            tiling.Reference.Evaluate(side.Upper ? 1 : 0, 0, atEnd);
            for (int line = 0; line < Lines; line++)
            {
                double* r = residuals + (long)leaf * tiling.TileSize + TileEntry.With(line, normal);
                for (int mode = 0; mode < 8; mode++)
                    r[mode * stride] += atEnd[mode] * moments[along][line];
            }
        }
    }

    private void Add(Part face, MeshForm form, TileVector u)
    {
        Leaf owner = face.Owner!;
        Side side = face.SpotFrom(owner).Side(normal);
        int[] tangents = [.. Enumerable.Range(0, tiling.Dimension).Where(axis => axis != normal)];
        double[][] moments = [.. Enumerable.Range(0, tiling.Dimension).Select(axis => new double[axis == normal ? 0 : Lines])];
        Span<double> own = stackalloc double[Lines], jump = stackalloc double[Lines], other = stackalloc double[Lines];
        WriteFlux(owner, side, form, u, own);
        foreach (Leaf leaf in face.Leaves)
        {
            if (!face.Touches(leaf) || face.SpotFrom(leaf).Side(normal) == side)
                continue;
            own.CopyTo(jump);
            foreach ((int place, int axis) in tangents.Index())
                Transform(higher.ModesOn(normal, owner.Sides[axis], leaf.Sides[axis]), place, jump, transpose: false);
            WriteFlux(leaf, side with { Upper = !side.Upper }, form, u, other);

            // Both sides bear a load J on the face, so its energy is J² over the sum of their stiffnesses.
            double share = Math.Sqrt(Stiffness(owner, owner) / (Stiffness(owner, owner) + Stiffness(leaf, owner)));
            for (int line = 0; line < Lines; line++)
                jump[line] = share * leaf.Tile.Area(side) * (jump[line] + other[line]);
            foreach (int along in tangents)
            {
                jump.CopyTo(other);
                foreach ((int place, int axis) in tangents.Index())
                {
                    double[] tests = axis == along
                        ? higher.TestsOn(normal, owner.Sides[axis], leaf.Sides[axis])
                        : higher.ModesOn(normal, owner.Sides[axis], leaf.Sides[axis]);
                    Transform(tests, place, other, transpose: true);
                }

                for (int line = 0; line < Lines; line++)
                    moments[along][line] += other[line];
            }
        }

        faces.Add((set.NumberOf(owner.Tile), side, moments));
    }

    /// <summary>The diffusion, times the depth to which a leaf's root lets a wave on another leaf's face reach.</summary>
    private double Stiffness(Leaf leaf, Leaf owner) =>
        leaf.Material.Stiffness * Math.Min(leaf.Root.Sides[normal].Width, HigherDegrees.Reach * owner.Tile.LargestWidth);

    /// <summary>The outward flux through a side, in the modes of that side.</summary>
    private void WriteFlux(Leaf leaf, Side side, MeshForm form, TileVector u, Span<double> flux)
    {
        double* scratch = stackalloc double[TileEntry.Most + 8];
        double* moments = TileBuffer.Align(scratch);
        int number = set.NumberOf(leaf.Tile);
        higher.WriteFlux(form.On(set.Positions[number]), side, u.Pointer + (long)number * tiling.TileSize, moments);
        double area = leaf.Tile.Area(side);
        for (int line = 0; line < Lines; line++)
            flux[line] = moments[TileEntry.With(line, normal)] / area;
    }

    /// <summary>Multiplies the numbers of a face, in place, with an 8 × 8 matrix along its first or its second axis.</summary>
    private static void Transform(double[] matrix, int place, Span<double> face, bool transpose)
    {
        Span<double> line = stackalloc double[8];
        (int stride, int between) = place == 0 ? (1, 8) : (8, 1);
        (int toRow, int toColumn) = transpose ? (1, 8) : (8, 1);
        for (int first = 0; first < between * face.Length / 8; first += between)
        {
            line.Clear();
            for (int i = 0; i < 64; i++)
                line[i >> 3] += matrix[toRow * (i >> 3) + toColumn * (i & 7)] * face[first + stride * (i & 7)];
            for (int slot = 0; slot < 8; slot++)
                face[first + stride * slot] = line[slot];
        }
    }
}
