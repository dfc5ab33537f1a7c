using System.Runtime.InteropServices;

namespace Frames;

/// <summary>
/// The elements of an aggregated frame: tensor-product functions on every patch and level, each of unit energy in a problem's
/// norm. There are infinitely many, so blocks of them are made when first needed, and kept. For one thread at a time.
/// </summary>
internal sealed class SplineElements
{
    private readonly Tiling tiling;
    private readonly AxisBlocks axisBlocks;
    private readonly ElementEnergies energies;
    private readonly SharedWeights shared;
    private readonly List<Block> blocks = [];
    private readonly Dictionary<long, Block?> blocksByKey = [];
    private readonly TileMap<bool> hasBlocks = new();

    public SplineElements(TiledProblem problem, ElementFamily family)
    {
        Problem = problem;
        Family = family;
        tiling = problem.Tiling;
        axisBlocks = new AxisBlocks(tiling, family);
        energies = new ElementEnergies(tiling, problem.Norm);
        shared = new SharedWeights(tiling, problem.Form.Norm);
        Coarsest = CarriedBy(new Mesh(tiling.Forest, [])).Free;
    }

    /// <summary>The problem whose norm scales them, and whose boundary conditions select them.</summary>
    public TiledProblem Problem { get; }

    public Tiling Tiling => tiling;

    public ElementFamily Family { get; }

    /// <summary>
    /// The generators of the coarsest level that carry no Dirichlet data. Their blocks come first in every set.
    /// </summary>
    public IndexSet Coarsest { get; }

    /// <summary>Every element whose support is made of tiles of a mesh.</summary>
    public IndexSet CarriedBy(Mesh mesh)
    {
        Problem.Norm.Update();
        for (int position = 0; position < mesh.Count; position++)
            MakeBlocksOn(mesh[position]);

        Block[] all = [.. blocks];
        return IndexSet.Of(tiling, all, (masks, start) =>
        {
            for (int i = 0; i < masks.Length; i++)
                masks[i] = all[start + i].ElementsOn(mesh);
        });
    }

    /// <summary>The <see cref="IndexSet.Free"/> part of that, in the memory of one set.</summary>
    public IndexSet TestFunctionsOn(Mesh mesh)
    {
        IndexSet all = CarriedBy(mesh);
        return Problem.Boundary.NeedsLifting ? all.WithoutLifting(all.Masks) : all;
    }

    /// <summary>Makes every block that reaches into a tile, and tells it of the tile.</summary>
    private void MakeBlocksOn(Tile tile)
    {
        ref bool isDone = ref hasBlocks[tile];
        if (isDone)
            return;
        isDone = true;
        foreach ((Patch patch, PerAxis<long> root) in tile.Root.Owners)
        {
            Deadline.Check();
            PerAxis<long> index = default;
            PerAxis<AxisBlock[]> choices = default;
            int combinations = 1;
            for (int axis = 0; axis < tiling.Dimension; axis++)
            {
                AxisLevel level = patch.Grids[axis].Level(tile.Level);
                index[axis] = level.Number(root[axis], ((DyadicTile)tile).Index[axis]);
                choices[axis] = axisBlocks.On(level, index[axis]);
                combinations *= choices[axis].Length;
            }

            for (int combination = 0; combination < combinations; combination++)
            {
                PerAxis<AxisBlock> axes = default;
                long place = 0;
                for (int axis = 0, rest = combination, stride = 1; axis < tiling.Dimension; axis++)
                {
                    (rest, int choice) = Math.DivRem(rest, choices[axis].Length);
                    axes[axis] = choices[axis][choice];
                    place += stride * (index[axis] - axes[axis].FirstTile);
                    stride *= axes[axis].SlotsOnTile.Length;
                }

                if (!(patch.IsHull && BoundarySelection.LieInOnePatch(axes, patch, tile.Root)))
                    BlockOf(patch, axes)?.Tiles[place] = tile.Id;
            }
        }
    }

    /// <summary>The block of these functions, or null if none of their products is an element.</summary>
    private Block? BlockOf(Patch patch, in PerAxis<AxisBlock> axes)
    {
        long key = 0;
        for (int axis = 0; axis < tiling.Dimension; axis++)
            key = key << (63 / tiling.Dimension) | (uint)axes[axis].Id;

        // An odd factor keeps keys distinct, and spreads them; the hash of a long would fold neighbours together.
        ref Block? block = ref CollectionsMarshal.GetValueRefOrAddDefault(blocksByKey, key * 0x2545F4914F6CDD1D, out bool known);
        if (known)
            return block;
        block = Make(patch, axes);
        if (block is not null)
            blocks.Add(block);
        return block;
    }

    private Block? Make(Patch patch, in PerAxis<AxisBlock> axes)
    {
        Mask elements = Selection.Elements(Family, patch, axes, tiling.Matching);
        if (elements.IsEmpty)
            return null;

        axisBlocks.Expand(axes);

        // Most blocks are alike wherever they lie, and need not look at their tiles.
        bool meetsFaces = Problem.Boundary.Faces.Length > 0 && BoundarySelection.MayMeetBoundary(patch, axes);
        Support? support = meetsFaces ? new Support(tiling, patch, axes) : null;
        (elements, Mask lifting) = support is null ? (elements, default) : AtBoundary(support, patch, elements);
        if (elements.IsEmpty)
            return null;

        // Shared weights take the coefficients on one box, which functions that cross a seam do not lie in.
        bool needsOwnWeights = patch.SeamAxes != 0 || (meetsFaces && (patch.IsHull || shared.DependsOnBoundary));
        (TileBuffer weights, double scale) = (needsOwnWeights ? null : shared.Of(axes))
            ?? (energies.Of(support ?? new Support(tiling, patch, axes)), 1);
        var block = new Block(blocks.Count, patch, axes, elements, weights, scale)
        {
            Lifting = lifting.IsEmpty ? null : new(lifting),
        };
        support?.WriteNumbers(block.Tiles);
        return block;
    }

    /// <summary>Those of some functions that are elements under the boundary conditions, and those that carry data.</summary>
    private (Mask Elements, Mask Lifting) AtBoundary(Support support, Patch patch, Mask functions)
    {
        if (patch.IsHull)
            functions &= BoundarySelection.AroundCorners(support);
        Mask onBoundary = functions & BoundarySelection.OnDirichletBoundary(support);

        // A twin's functions have large slopes across their narrow gap, which would spoil the fit of the data.
        bool carriesData = Problem.Boundary.NeedsLifting && patch.Original is null;
        return carriesData ? (functions, onBoundary) : (functions.Without(onBoundary), default);
    }
}
