namespace Frames;

/// <summary>Coefficients on an <see cref="IndexSet"/>: a dense tile for each block, zero outside its mask.</summary>
internal sealed class FrameVector : TileVector
{
    /// <summary>The zero vector.</summary>
    public FrameVector(IndexSet set)
        : base(set.Tiling)
    {
        Set = set;
        SetZero(set.Blocks.Length);
    }

    public IndexSet Set { get; private set; }

    /// <summary>The elements with their coefficients.</summary>
    public IEnumerable<Element> Elements
    {
        get
        {
            for (int i = 0; i < Set.Blocks.Length; i++)
            {
                Block block = Set.Blocks[i];
                foreach (int entry in Set.Masks[i].Entries)
                    yield return block.Element(entry, Set.Tiling.AbsoluteLevel(block.Level), this[i][entry]);
            }
        }
    }

    /// <summary>A copy, on one set, of coefficients that lie on another.</summary>
    public static FrameVector Of(TileVector source, IndexSet from, IndexSet to)
    {
        var copy = new FrameVector(IndexSet.Empty(to.Tiling)) { Set = to };
        to.Take(source, from, copy);
        return copy;
    }

    /// <summary>Moves to another set and reuses the memory; every value must then be written.</summary>
    public void Reshape(IndexSet set)
    {
        Set = set;
        Resize(set.Blocks.Length);
    }

    /// <summary>Becomes another vector, restricted or extended to a set.</summary>
    public void Assign(FrameVector source, IndexSet set)
    {
        Set = set;
        set.Take(source, source.Set, this);
    }

    /// <summary>A copy, restricted or extended to a set.</summary>
    public FrameVector On(IndexSet set) => Of(this, Set, set);

    /// <summary>The function with these coefficients.</summary>
    public Expansion Expand()
    {
        var section = new Section(Set.Tiling);
        section.Plan(Set, Set, Set.CarryingMesh());
        return new Expansion(Set.Tiling, section.Mesh, section.Synthesise(this).ToArray());
    }
}
