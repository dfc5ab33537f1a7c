using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Row = System.Runtime.Intrinsics.Vector512<double>;

namespace Frames;

/// <summary>Which way a kernel runs. Each is written once, and compiled for both.</summary>
internal interface IDirection
{
    static abstract bool IsSynthesis { get; }
}

/// <summary>Adds elements, weighted with their coefficients, to a cell's shapes.</summary>
internal readonly struct Synthesis : IDirection
{
    public static bool IsSynthesis => true;
}

/// <summary>The transpose: tests a cell's moments with elements.</summary>
internal readonly struct Analysis : IDirection
{
    public static bool IsSynthesis => false;
}

/// <summary>
/// The way between the rows of parts and the shapes of a cell. Hats are made on the fly, which is faster than reading them.
/// A part's lanes may run along y or z, and it then works on a turned copy of the tile.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe class ElementKernels
{
    private readonly TileKernels kernels;
    private readonly Shapes shapes;
    private readonly Layout[] layouts;

    /// <summary>Λ for each slot, and then minus the overlaps of both ends.</summary>
    private readonly TileBuffer constants = new(3 * 8);

    /// <summary>Below 3D, for lanes along y and along z, the place of each entry of a tile in the turned copy.</summary>
    private readonly int[][] turns;

    public ElementKernels(Tiling tiling, Shapes shapes, Layout[] layouts)
    {
        kernels = tiling.Kernels;
        this.shapes = shapes;
        this.layouts = layouts;
        var rows = (Row*)constants.Pointer;
        rows[0] = shapes.Eigenvalues;
        rows[1] = -shapes.Overlaps[0];
        rows[2] = -shapes.Overlaps[1];
        int[] Places(int lanes) =>
            [.. Enumerable.Range(0, kernels.Size).Select(at => TileEntry.Slot(at, lanes) + 8 * TileEntry.Without(at, lanes))];
        turns = [Places(lanes: 1), Places(lanes: 2)];
    }

    /// <summary>Runs all links of a cell.</summary>
    /// <param name="links">The links.</param>
    /// <param name="rows">The coefficients of all parts, or room for the moments of all links.</param>
    /// <param name="tile">The cell's shapes, or its moments.</param>
    public void Exchange<T>(ReadOnlySpan<PartLink> links, Row* rows, double* tile)
        where T : struct, IDirection
    {
        double* scratch = stackalloc double[2 * TileEntry.Most + 8];
        double* turned = TileBuffer.Align(scratch);
        int turnedAxes = 1;
        foreach (ref readonly PartLink link in links)
        {
            Layout layout = layouts[link.Spot.PointAxes];
            Row* own = rows + (T.IsSynthesis ? link.PartRow : link.FirstRow);
            if (layout.Intervals.Length == 0)
            {
                Vertex<T>(link, own, tile);
                continue;
            }

            int lanes = layout.Intervals[0];
            double* view = lanes == 0 ? tile : turned + (lanes - 1) * TileEntry.Most;
            if ((turnedAxes >> lanes & 1) == 0)
                Turn<T>(lanes, tile, view);
            turnedAxes |= 1 << lanes;
            if (layout.Points.Length == 1)
                Face<T>(link, layout, own, (Row*)view);
            else
                Edge<T>(link, layout, own, (Row*)view);
        }

        for (int lanes = 1; lanes < 3 && T.IsSynthesis; lanes++)
        {
            if ((turnedAxes >> lanes & 1) != 0)
                AddTurned(lanes, turned + (lanes - 1) * TileEntry.Most, tile);
        }
    }

    /// <summary>Writes the eight shapes of a hat or a spike, for a μ in each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Profile(int end, Row mu, Row* profile)
    {
        double* eigenvalues = constants.Pointer, overlaps = eigenvalues + 8 * (1 + end);
        profile[end] = Row.One;
        profile[1 - end] = default;
        for (int slot = Shapes.FirstBubble; slot < 8; slot++)
            profile[slot] = overlaps[slot] * mu / (Vector512.Create(eigenvalues[slot]) + mu);
    }

    /// <summary>The reaction and the Rayleigh quotients of the bubbles, for the elements of a row of a face or an edge.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Row Quotient(in PartLink link, Layout layout, int row)
    {
        int[] intervals = layout.Intervals;
        double across = intervals.Length == 1 ? 0 : link.Rates[intervals[1]] * constants.Pointer[Shapes.FirstBubble + row];
        return link.Rates[intervals[0]] * *(Row*)constants.Pointer + Vector512.Create(link.Reaction + across);
    }

    private void Turn<T>(int lanes, double* tile, double* turned)
        where T : struct, IDirection
    {
        if (!T.IsSynthesis && kernels.Dimension == 3)
        {
            kernels.Turn(lanes, tile, turned);
            return;
        }

        new Span<double>(turned, 8 * (lanes < kernels.Dimension ? kernels.Size / 8 : kernels.Size)).Clear();
        int[] places = T.IsSynthesis ? [] : turns[lanes - 1];
        for (int entry = 0; entry < places.Length; entry++)
            turned[places[entry]] = tile[entry];
    }

    private void AddTurned(int lanes, double* turned, double* tile)
    {
        if (kernels.Dimension == 3)
        {
            kernels.AddTurned(lanes, turned, tile);
            return;
        }

        int[] places = turns[lanes - 1];
        for (int entry = 0; entry < places.Length; entry++)
            tile[entry] += turned[places[entry]];
    }

    private void Face<T>(in PartLink link, Layout layout, Row* own, Row* view)
        where T : struct, IDirection
    {
        int normal = layout.Points[0], along = layout.Intervals[1], end = link.Spot.End(normal);
        (int normalStride, int rowStride) = normal < along ? (1, 8) : (8, 1);
        double* eigenvalues = constants.Pointer, overlaps = eigenvalues + 8 * (1 + end);
        view += rowStride * shapes.Bubbles(along).First;
        for (int row = 0; row < layout.RowCount; row++, view += rowStride)
        {
            Row mu = link.Scales[normal] * Quotient(link, layout, row);
            Row value = T.IsSynthesis ? own[row] : view[end * normalStride];
            if (T.IsSynthesis)
                view[end * normalStride] += value;
            for (int slot = Shapes.FirstBubble; slot < 8; slot++)
            {
                Row hat = overlaps[slot] * mu / (Vector512.Create(eigenvalues[slot]) + mu);
                if (T.IsSynthesis)
                    view[slot * normalStride] = Rows.MultiplyAdd(hat, value, view[slot * normalStride]);
                else
                    value = Rows.MultiplyAdd(hat, view[slot * normalStride], value);
            }

            if (!T.IsSynthesis)
                own[row] = value;
        }
    }

    /// <summary>With points along p and q, the rows are hat · hat, spike · hat, hat · spike and spike · spike.</summary>
    private void Edge<T>(in PartLink link, Layout layout, Row* own, Row* view)
        where T : struct, IDirection
    {
        double* scratch = stackalloc double[6 * 64 + 8];
        Row* hatP = (Row*)TileBuffer.Align(scratch), hatQ = hatP + 8, steepP = hatP + 16, steepQ = hatP + 24;
        Row* spikeP = hatP + 32, spikeQ = hatP + 40;
        int p = layout.Points[0], q = layout.Points[1], endP = link.Spot.End(p), endQ = link.Spot.End(q);
        Row quotient = Quotient(link, layout, 0);
        Profile(endP, link.Scales[p] * quotient, hatP);
        Profile(endQ, link.Scales[q] * quotient, hatQ);
        Profile(endP, link.Scales[p] * (quotient + Vector512.Create(link.Rates[q])), steepP);
        Profile(endQ, link.Scales[q] * (quotient + Vector512.Create(link.Rates[p])), steepQ);
        SpikeProfile(endP, spikeP);
        SpikeProfile(endQ, spikeQ);

        Row x0 = default, x1 = default, x2 = default, x3 = default;
        for (int j = endQ; j < 8; j += j == 0 ? 2 : 1)
        {
            Row* line = view + 8 * j;
            Row a = default, b = default, c = default;
            if (T.IsSynthesis)
            {
                a = own[0] * hatQ[j];
                b = Rows.MultiplyAdd(own[1], steepQ[j], own[3] * spikeQ[j]);
                c = own[2] * spikeQ[j];
                line[endP] += a + b + c;
                for (int i = Shapes.FirstBubble; i < 8; i++)
                {
                    Row sum = Rows.MultiplyAdd(c, steepP[i], line[i]);
                    line[i] = Rows.MultiplyAdd(a, hatP[i], Rows.MultiplyAdd(b, spikeP[i], sum));
                }

                continue;
            }

            a = b = c = line[endP];
            for (int i = Shapes.FirstBubble; i < 8; i++)
            {
                a = Rows.MultiplyAdd(line[i], hatP[i], a);
                b = Rows.MultiplyAdd(line[i], spikeP[i], b);
                c = Rows.MultiplyAdd(line[i], steepP[i], c);
            }

            x0 = Rows.MultiplyAdd(a, hatQ[j], x0);
            x1 = Rows.MultiplyAdd(b, steepQ[j], x1);
            x2 = Rows.MultiplyAdd(c, spikeQ[j], x2);
            x3 = Rows.MultiplyAdd(b, spikeQ[j], x3);
        }

        if (T.IsSynthesis)
            return;
        own[0] = x0;
        own[1] = x1;
        own[2] = x2;
        own[3] = x3;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SpikeProfile(int end, Row* profile)
    {
        profile[end] = Row.One;
        for (int slot = Shapes.FirstBubble; slot < 8; slot++)
            profile[slot] = Vector512.Create(constants.Pointer[8 * (1 + end) + slot]);
    }

    /// <summary>
    /// The factors along x are a matrix between the eight elements and the slots, which the tile kernels apply.
    /// </summary>
    private void Vertex<T>(in PartLink link, Row* own, double* tile)
        where T : struct, IDirection
    {
        double* scratch = stackalloc double[TileEntry.Most + 4 * 64 + 8];
        Row* byElement = (Row*)TileBuffer.Align(scratch), x = byElement + 64, y = x + 8, z = x + 16;
        for (int axis = 0; axis < 3; axis++)
            Profile(link.Spot.End(axis), link.VertexMu(axis), x + 8 * axis);
        if (T.IsSynthesis)
        {
            double* transposed = (double*)(x + 24);
            for (int i = 0; i < 64; i++)
                transposed[i] = ((double*)x)[8 * (i & 7) + (i >> 3)];
            for (int k = 0; k < 8; k++)
            {
                Row weight = *own * z[k];
                for (int j = 0; j < 8; j++)
                    byElement[8 * k + j] = weight * y[j];
            }

            kernels.Along(0, transposed, (double*)byElement, tile, add: true);
            return;
        }

        kernels.Along(0, (double*)x, tile, (double*)byElement, add: false);
        Row sum = default;
        for (int k = 0; k < 8; k++)
        {
            Row plane = default;
            for (int j = 0; j < 8; j++)
                plane = Rows.MultiplyAdd(byElement[8 * k + j], y[j], plane);
            sum = Rows.MultiplyAdd(plane, z[k], sum);
        }

        *own = sum;
    }
}
