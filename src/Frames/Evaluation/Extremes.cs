namespace Frames;

/// <summary>
/// The least and the greatest value of an expansion, by branch and bound. Its pieces are bounded first by the sizes of their
/// modes, then by their Bernstein coefficients, and only the few that remain are searched.
/// </summary>
internal sealed class Extremes
{
    /// <summary>The search ignores gains below these shares of the function's variation and of its size.</summary>
    private const double NoiseInVariation = 1e-13, NoiseInSize = 4e-16;

    /// <summary>
    /// Values tie within these shares of the same. The first is the larger by far, so that adding a constant changes no tie.
    /// </summary>
    private const double TieInVariation = 1e-10, TieInSize = 1e-13;

    /// <summary>A plane becomes a slab of this thickness relative to its position, and of the least one at the origin.</summary>
    private const double SlabThickness = 1e-14, ThinnestSlab = 1e-300;

    private readonly BernsteinForms forms;
    private readonly Candidate[] candidates;
    private readonly double noise, tie;

    private Extremes(Expansion function, IEnumerable<Piece> pieces, Side? side)
    {
        forms = new BernsteinForms(function, side);
        candidates = [.. pieces.Select(piece => new Candidate(piece, forms.RoughBounds(piece)))];
        if (candidates.Length == 0)
            throw new ArgumentException("the boxes lie outside the domain");
        Interval range = candidates.Select(candidate => candidate.Bounds).Aggregate((a, b) => a.Hull(b));
        double size = Math.Max(Math.Abs(range.Lower), Math.Abs(range.Upper));
        noise = Math.Max(NoiseInVariation * range.Length, NoiseInSize * size);
        tie = Math.Max(TieInVariation * range.Length, TieInSize * size);
    }

    /// <summary>The extremes over the domain, or over some closed boxes in it, which may be flat.</summary>
    public static (Extremum Least, Extremum Greatest) Of(Expansion function, IReadOnlyList<Interval[]>? within = null)
    {
        if (within is null)
            return new Extremes(function, Overlay.Pieces(function), null).Both();
        IEnumerable<Piece> PiecesIn(Interval[] box) =>
            Overlay.Pieces(function, new Box([.. box.Select(side => side.Length > 0 ? side : Slab(side.Lower))]));
        (Extremum least, Extremum greatest) = new Extremes(function, within.SelectMany(PiecesIn), null).Both();
        return (IntoNearest(within, least), IntoNearest(within, greatest));
    }

    /// <summary>The extremes of the limit from within some boxes on one of their sides.</summary>
    public static (Extremum Least, Extremum Greatest) On(Expansion function, Side side, IReadOnlyList<Box> behind)
    {
        IEnumerable<Piece> PiecesAlong(Box box) =>
            Overlay.Pieces(function, box.With(side.Axis, box[side.Axis].Intersect(Slab(side.Of(box)))));
        return new Extremes(function, behind.SelectMany(PiecesAlong), side).Both();
    }

    private static Interval Slab(double position)
    {
        double thickness = Math.Max(SlabThickness * Math.Abs(position), ThinnestSlab);
        return (position - thickness, position + thickness);
    }

    /// <summary>Takes a place back from a slab to its plane.</summary>
    private static Extremum IntoNearest(IReadOnlyList<Interval[]> boxes, Extremum extremum)
    {
        double[] Into(Interval[] box) => [.. box.Zip(extremum.At, (side, x) => Math.Clamp(x, side.Lower, side.Upper))];
        return extremum with { At = boxes.Select(Into).MinBy(place => place.Zip(extremum.At, (a, b) => Math.Abs(a - b)).Max())! };
    }

    private static (double X, double Y, double Z) LowerCorner(Piece piece) =>
        (piece[0].Lower, piece.Dimension > 1 ? piece[1].Lower : 0, piece.Dimension > 2 ? piece[2].Lower : 0);

    private (Extremum Least, Extremum Greatest) Both() => (Find(-1), Find(1));

    /// <summary>The maximum of sign · u, and then the first place that ties with it.</summary>
    private Extremum Find(int sign)
    {
        (double greatest, double[] place) = Maximum(sign);
        double floor = greatest - tie;

        // A boundary on which u is 0 should not show its round-off.
        double value = Math.Abs(greatest) <= noise ? 0 : sign * greatest;
        IEnumerable<Candidate> tied = candidates.Where(candidate => candidate.Ceiling(sign) >= floor);
        foreach (Candidate candidate in tied.OrderBy(candidate => LowerCorner(candidate.Piece)))
        {
            Deadline.Check();
            BernsteinForm form = forms.Of(candidate.Piece);
            if (form.Cells(sign, floor).Select(cell => PeakSearch.First(cell, floor, noise)).FirstOrDefault(IsFound) is Peak peak)
                return new Extremum(form.Place(peak.At), value);
        }

        return new Extremum(place, value);

        static bool IsFound(Peak? peak) => peak is not null;
    }

    private (double Value, double[] Place) Maximum(int sign)
    {
        (double Value, double[] Place) best = (double.NegativeInfinity, forms.Of(candidates[0].Piece).Place(default));
        var queue = new PriorityQueue<Candidate, double>(candidates.Select(candidate => (candidate, -candidate.Ceiling(sign))));
        while (queue.TryDequeue(out Candidate? candidate, out _) && candidate.Ceiling(sign) > best.Value + noise)
        {
            Deadline.Check();
            BernsteinForm form = forms.Of(candidate.Piece);
            if (!candidate.IsTight)
            {
                (candidate.Bounds, candidate.IsTight) = (form.Bounds, true);
                queue.Enqueue(candidate, -candidate.Ceiling(sign));
                continue;
            }

            foreach (BernsteinCell cell in form.Cells(sign, best.Value + noise).OrderByDescending(cell => cell.Ceiling))
            {
                if (PeakSearch.Highest(cell, best.Value + noise, noise) is Peak peak)
                    best = (peak.Value, form.Place(peak.At));
            }
        }

        return best;
    }

    /// <summary>A piece, with the best bounds on its values so far.</summary>
    private sealed class Candidate(Piece piece, Interval bounds)
    {
        public Piece Piece => piece;

        public Interval Bounds { get; set; } = bounds;

        /// <summary>Whether the bounds are those of its Bernstein coefficients.</summary>
        public bool IsTight { get; set; }

        public double Ceiling(int sign) => sign > 0 ? Bounds.Upper : -Bounds.Lower;
    }
}
