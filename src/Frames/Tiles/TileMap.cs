using System.Runtime.CompilerServices;

namespace Frames;

/// <summary>
/// A value for each tile, at first the default. Values never move, so while one thread sets those of new tiles, others may
/// read those that were set before.
/// </summary>
internal sealed class TileMap<T>
{
    private const int PageSize = 1024;

    private volatile T[]?[] pages = [];

    public ref T this[Tile tile]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            (uint page, uint place) = Math.DivRem((uint)tile.Id, PageSize);
            T[]?[] known = pages;
            return ref (page < known.Length && known[page] is T[] values ? values : AddPage(page))[place];
        }
    }

    private T[] AddPage(uint page)
    {
        if (page >= pages.Length)
            pages = [.. pages, .. new T[]?[page + 1]];
        return pages[page] = new T[PageSize];
    }
}
