using System.Runtime.Intrinsics;
using Row = System.Runtime.Intrinsics.Vector512<double>;

namespace Frames;

/// <summary>What lies beyond a side of a leaf.</summary>
internal enum Wall
{
    /// <summary>More of the domain.</summary>
    Open,

    /// <summary>The boundary, where the flux is given.</summary>
    Free,

    /// <summary>The boundary, where u is given.</summary>
    Fixed,
}

/// <summary>A tile that is a leaf, or once was, with what the search for parts needs of it.</summary>
internal sealed class Leaf
{
    public readonly PerAxis<Segment> Sides;

    /// <summary>a/h² along each axis.</summary>
    public readonly PerAxis<double> Rates;

    /// <summary>Two bits for each side.</summary>
    private readonly int walls;

    /// <param name="node">Its place in the tree.</param>
    /// <param name="material">The equation there.</param>
    /// <param name="wall">What lies beyond each side.</param>
    /// <param name="root">The leaf that its root once was, unless it is that.</param>
    public Leaf(TreeNode node, Material material, Func<Side, Wall> wall, Leaf? root)
    {
        Root = root ?? this;
        Node = node;
        Sides = node.Sides;
        Material = material;
        IsAnchored = material.FeelsConstants;
        for (int number = 0; number < 2 * Tile.Root.Box.Dimension; number++)
        {
            Wall beyond = wall(new Side(number / 2, number % 2 == 1));
            walls |= (int)beyond << 2 * number;
            IsAnchored |= beyond == Wall.Fixed;
        }

        for (int axis = 0; axis < 3; axis++)
        {
            Rates[axis] = material.Diffusion[axis] / (Sides[axis].Width * Sides[axis].Width);
            BeforeSeams |= Sides[axis].IsBeforeSeam ? 1 << axis : 0;
        }
    }

    public TreeNode Node { get; }

    public Leaf Root { get; }

    public CutTile Tile => Node.Tile!;

    public Material Material { get; }

    /// <summary>The axes along which it <see cref="Segment.IsBeforeSeam"/>, a bit each.</summary>
    public int BeforeSeams { get; }

    public bool HasWalls => walls != 0;

    /// <summary>Whether a constant on it has energy or is ruled out.</summary>
    public bool IsAnchored { get; }

    /// <summary>By <see cref="Spot.Number"/>, what each of its faces, edges and vertices has grown into.</summary>
    public Part?[] Parts { get; set; } = new Part?[Spot.Count];

    /// <summary>The parts whose supports hold it.</summary>
    public List<Part> Supports { get; set; } = new(Spot.Count);

    /// <summary>Whether it is on the work list.</summary>
    public bool IsPending { get; set; }

    public Wall this[Side side] => (Wall)(walls >> 2 * side.Number & 3);

    /// <summary>Its width in the metric in which the diffusion is isotropic.</summary>
    public double ScaledWidth(int axis) => Sides[axis].Width * Math.Sqrt(Material.Stiffness / Material.Diffusion[axis]);

    /// <summary>
    /// The energy, per ∫ v² on it, that the walls of its root add along an axis. It is what holds the constant mode of a thin
    /// leaf. Where u is given, Hardy's inequality has a/(4d²) at the distance d; a Robin wall adds its resistance 1/k.
    /// </summary>
    public double Anchoring(int axis)
    {
        double sum = 0;
        for (int end = 0; end < 2 && Root.HasWalls; end++)
        {
            var side = new Side(axis, Upper: end == 1);
            double distance = Math.Abs(Root.Sides[axis].End(side.Upper) - Sides[axis].End(!side.Upper));
            double resistance = Root[side] == Wall.Fixed ? 0 : 1 / Material.Robin(side);
            sum += double.IsFinite(resistance) ? 1 / (distance * (4 * distance / Material.LeastDiffusion[axis] + resistance)) : 0;
        }

        return sum;
    }

    /// <summary>Writes the energies of its own bubbles, row by row.</summary>
    public unsafe void BubbleEnergies(Shapes shapes, Layout interior, Row* energies)
    {
        Row eigenvalues = shapes.Eigenvalues, alongX = Rates[0] * eigenvalues + Vector512.Create(Material.Reaction);
        double volume = Tile.Volume;
        var bySlot = (double*)&eigenvalues;
        foreach (int entry in interior.RowEntries)
            *energies++ = volume * (alongX + Vector512.Create(Rates[1] * bySlot[entry >> 3 & 7] + Rates[2] * bySlot[entry >> 6]));
    }
}
