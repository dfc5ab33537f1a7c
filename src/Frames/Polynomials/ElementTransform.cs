using System.Runtime.CompilerServices;
using Row = System.Runtime.Intrinsics.Vector512<double>;

namespace Frames;

/// <summary>
/// Synthesis and analysis between the coefficients of an <see cref="ElementSet"/> and the leaves. Going down, each cell takes
/// the shapes of the cells above it and adds its links' elements. Going up is the transpose. It holds the work space, which
/// serves one set after another.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe class ElementTransform(PolynomialFamily family)
{
    private readonly Tiling tiling = family.Tiling;
    private readonly TileKernels kernels = family.Tiling.Kernels;
    private readonly TileBuffer cellTiles = new(), rows = new();
    private readonly Layout interior = family.Layouts[0];

    /// <summary>
    /// The coefficients that synthesis reads, and the moments that analysis writes; see <see cref="ElementSet"/>.
    /// </summary>
    public Span<double> Coefficients => rows.Span;

    public Row* Rows => (Row*)rows.Pointer;

    private double* Matrices => tiling.Matrices.Pointer;

    /// <summary>Makes room for a set. The coefficients are then arbitrary.</summary>
    public void Prepare(ElementSet set)
    {
        cellTiles.Resize((long)set.Cells.Count * kernels.Size, tiling.Workers);
        rows.Resize(8L * set.PartRows[^1], tiling.Workers);
    }

    /// <summary>Sets the coefficients to a residual's values on the elements.</summary>
    public void Analyse(ElementSet set, TileVector residual)
    {
        Prepare(set);
        for (int level = 0; level < set.Cells.LevelCount; level++)
            ForLevel(set, level, cell => Up(set, cell, residual));
        tiling.Workers.For(set.Parts.Length, (start, end) =>
        {
            for (int part = start; part < end; part++)
                SumLinks(set, part);
        });
    }

    /// <summary>Sets u to the function that has the coefficients.</summary>
    public void Synthesise(ElementSet set, TileVector u)
    {
        u.Resize(set.Leaves.Length);
        for (int level = set.Cells.LevelCount - 1; level >= 0; level--)
            ForLevel(set, level, cell => Down(set, cell, u));
    }

    /// <summary>Applies one matrix along every axis. The target may not be the source.</summary>
    public void AlongAll(double* matrix, double* source, double* target)
    {
        double* scratch = stackalloc double[TileEntry.Most + 8];
        double* other = TileBuffer.Align(scratch);
        for (int axis = 0; axis < kernels.Dimension; axis++)
        {
            double* next = (kernels.Dimension - axis) % 2 == 1 ? target : other;
            kernels.Along(axis, matrix, source, next, add: false);
            source = next;
        }
    }

    private void ForLevel(ElementSet set, int level, Action<int> onCell)
    {
        int first = set.Cells.Levels.Starts[level], count = set.Cells.Levels[level].Length;
        int[] cells = set.Cells.Levels.Items;

        // A tile in 3D is as much work as eight in 2D.
        tiling.Workers.ForBatches(count, (long)count * kernels.Size / 64, (start, end) =>
        {
            foreach (int cell in cells.AsSpan(first + start, end - start))
                onCell(cell);
        });
    }

    private double* TileOf(int cell) => cellTiles.Pointer + (long)cell * kernels.Size;

    private void Up(ElementSet set, int cell, TileVector residual)
    {
        // A tile that no other cell reads stays in the cache.
        double* scratch = stackalloc double[TileEntry.Most + 8];
        double* tile = set.Cells.Parents[cell].IsEmpty ? TileBuffer.Align(scratch) : TileOf(cell);
        if (cell < set.Leaves.Length)
        {
            AlongAll(new Band(family.Shapes.ToModes).Transpose(Matrices), residual.Pointer + (long)cell * kernels.Size, tile);
            Row* own = Rows + set.InteriorRow(cell);
            foreach (int entry in interior.RowEntries)
                *own++ = interior.Masked(*(Row*)(tile + entry));
        }
        else
        {
            ref readonly CellGraph.Halves halves = ref set.Cells[cell];
            kernels.Along(halves.Axis, halves.Lower.Matrix.Transpose(Matrices), TileOf(halves.Lower.Cell), tile, add: false);
            kernels.Along(halves.Axis, halves.Upper.Matrix.Transpose(Matrices), TileOf(halves.Upper.Cell), tile, add: true);
        }

        family.Kernels.Exchange<Analysis>(set.LinksOf(cell), Rows, tile);
    }

    private void SumLinks(ElementSet set, int part)
    {
        Layout layout = family.Layouts[set.Parts[part].PointAxes];
        for (int row = set.PartRows[part], last = row + layout.RowCount; row < last; row++)
        {
            Row sum = default;
            for (int other = row; other < set.PartRows[part + 1]; other += layout.RowCount)
                sum += Rows[other];
            Rows[row] = layout.Masked(sum);
        }
    }

    private void Down(ElementSet set, int cell, TileVector u)
    {
        double* scratch = stackalloc double[TileEntry.Most + 8];
        bool isLeaf = cell < set.Leaves.Length, isStarted = false;
        double* tile = isLeaf ? TileBuffer.Align(scratch) : TileOf(cell);
        foreach (int parent in set.Cells.Parents[cell])
        {
            ref readonly CellGraph.Halves halves = ref set.Cells[parent / 2];
            Band matrix = parent % 2 == 0 ? halves.Lower.Matrix : halves.Upper.Matrix;
            kernels.Along(halves.Axis, matrix.Rows(Matrices), TileOf(parent / 2), tile, add: isStarted);
            isStarted = true;
        }

        if (!isStarted)
            new Span<double>(tile, kernels.Size).Clear();
        family.Kernels.Exchange<Synthesis>(set.LinksOf(cell), Rows, tile);
        if (!isLeaf)
            return;
        Row* own = Rows + set.InteriorRow(cell);
        foreach (int entry in interior.RowEntries)
            *(Row*)(tile + entry) += *own++;
        AlongAll(new Band(family.Shapes.ToModes).Rows(Matrices), tile, u.Pointer + (long)cell * kernels.Size);
    }
}
