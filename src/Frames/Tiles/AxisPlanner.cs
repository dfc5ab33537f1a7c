namespace Frames;

/// <summary>Lays the coarsest tiles along one axis, with a line through each of some corners.</summary>
internal static class AxisPlanner
{
    /// <summary>A new knot keeps this share of its level's cell width from all others.</summary>
    private const double Clearance = 0.6;

    /// <summary>Added before rounding down. They lie a little off one half, so that round-off decides nothing.</summary>
    private const double OverHalf = 0.5001, UnderHalf = 0.4999;

    /// <summary>Widths within this share of each other are equal.</summary>
    private const double RoundOff = 1e-10;

    /// <summary>The tiles of about a width that fill a gap between corners, and their <see cref="AxisRoot.Delay"/>.</summary>
    public static (double Count, int Delay) Fit(double gap, double width)
    {
        double count = Math.Max(1, Math.Floor(gap / width + OverHalf));
        int delay = Math.Max(0, (int)Math.Floor(Math.Log2(width / gap) + UnderHalf));
        return (count, delay);
    }

    public static bool Divides(double width, double gap) => Math.Abs(gap / Fit(gap, width).Count - width) <= RoundOff * width;

    /// <summary>Cuts each gap into equal tiles of about the given width; a narrower gap is one tile, with a delay.</summary>
    public static AxisGrid Through(double[] corners, double width, int cellsPerTile, Func<double, int>? multiplicity = null)
    {
        var roots = new List<AxisRoot>();
        for (int i = 1; i < corners.Length; i++)
        {
            double start = corners[i - 1], gap = corners[i] - start;
            (double count, int delay) = Fit(gap, width);
            for (int k = 0; k < count; k++)
            {
                var side = new Interval(start + gap * k / count, k + 1 == count ? corners[i] : start + gap * (k + 1) / count);
                roots.Add(new AxisRoot(side, Divides(width, gap) ? width : gap / count, delay, null)
                {
                    LowerKnots = k == 0 ? multiplicity?.Invoke(start) ?? 1 : 1,
                    UpperKnots = k + 1 == count ? multiplicity?.Invoke(corners[i]) ?? 1 : 1,
                });
            }
        }

        bool hasNarrowRoots = roots.Exists(root => root.Delay > 0);
        return new AxisGrid(hasNarrowRoots ? WithBirths(roots, width, cellsPerTile) : [.. roots], cellsPerTile);
    }

    /// <summary>
    /// Admits the lines of narrow tiles as knots level by level, so that each level's knots are evenly spread and stay.
    /// </summary>
    private static AxisRoot[] WithBirths(List<AxisRoot> roots, double width, int n)
    {
        double[] lines =
        [
            .. roots.SelectMany(root => Enumerable.Range(0, n).Select(k => root.Side.Lower + root.Side.Length * k / n)),
            roots[^1].Side.Upper,
        ];
        var births = new int[lines.Length];
        for (int line = 1; line < lines.Length - 1; line++)
            births[line] = Math.Max(roots[line / n].Delay, roots[(line - 1) / n].Delay);

        for (int level = 0, last = births.Max(); level < last; level++)
        {
            double clearance = Clearance * Math.ScaleB(width / n, -level);
            bool Clear(int line, int direction)
            {
                for (int other = line + direction; Math.Abs(lines[other] - lines[line]) < clearance; other += direction)
                {
                    if (births[other] <= level)
                        return false;
                }

                return true;
            }

            // First repeated knots, then the ends of the tiles in full use, then the other corners, then what lies between.
            int Rank(int line) => line % n != 0 ? 3
                : roots[line / n].LowerKnots > 1 ? 0
                : Math.Min(roots[line / n].Delay, roots[line / n - 1].Delay) <= level ? 1 : 2;
            foreach (int line in Enumerable.Range(0, lines.Length).Where(line => births[line] > level).OrderBy(Rank))
                births[line] = Clear(line, -1) && Clear(line, 1) ? level : births[line];
        }

        return [.. roots.Select((root, i) => root with { Births = births[(i * n)..((i + 1) * n)] })];
    }
}
