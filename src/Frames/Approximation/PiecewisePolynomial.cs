using Frames.Approximation;

namespace Frames;

/// <summary>
/// An adaptive piecewise polynomial f_h that stands in for a field f, with an estimate of f − f_h in H^-t.
/// On each leaf f_h is the L2 projection of f.
/// </summary>
internal sealed class PiecewisePolynomial
{
    /// <summary>The most children of one split.</summary>
    private const int MostChildren = 8;

    /// <summary>The length of a sliver, in units of its thickness, where its piece is the unit cube.</summary>
    private const double Sliver = 1000;

    private readonly DualNorm norm;
    private readonly CellTree tree;
    private readonly Refiner refiner;

    /// <summary>The smallest target for which all has been done that can be.</summary>
    private double settledTarget = double.PositiveInfinity;

    /// <summary>Approximates a field, to near round-off if that is cheap.</summary>
    /// <param name="field">The function f.</param>
    /// <param name="pieces">Disjoint boxes that make up the domain.</param>
    /// <param name="norm">The t of H^-t: 0, 1 or 2.</param>
    /// <param name="name">What to call the field in messages, such as "the source".</param>
    /// <param name="shortest">The narrowest cell, relative to its piece. Near the origin doubles set no limit.</param>
    /// <param name="freeBoundary">Whether the test functions need not vanish on the boundary.</param>
    /// <exception cref="ProblemException">The field is infinite or not a number on a region.</exception>
    public PiecewisePolynomial(
        Field field, IReadOnlyList<Box> pieces, int norm, string name, double shortest = 1e-36, bool freeBoundary = false)
    {
        int dimension = pieces[0].Dimension;
        Name = name;
        this.norm = new DualNorm(pieces, norm, freeBoundary);
        tree = new CellTree(new Sampler(field, dimension, name), pieces, this.norm, shortest);
        refiner = new Refiner(tree, this.norm, dimension);
        refiner.RefineInitially();
        Publish();
    }

    /// <summary>What messages call the field.</summary>
    public string Name { get; }

    /// <summary>The centre of the cell with the largest error.</summary>
    public double[] WorstPlace =>
        [.. tree.Leaves.MaxBy(leaf => leaf.Error + leaf.QuadratureError)!.Cell.Sides.Select(side => side.Middle())];

    /// <summary>Whether the field still grows too fast for a finite integral in a cell that is as small as can be.</summary>
    public bool Diverges => tree.Leaves.Exists(leaf => leaf is { IsDivergent: true, IsFinal: true });

    /// <summary>
    /// The tree of cells on each piece. Cells are halved only along the axes that need it, so they may be long and thin.
    /// </summary>
    public IReadOnlyList<PolynomialCell> Roots => tree.Roots;

    /// <summary>
    /// The estimate of |f − f_h| in H^-t, with quadrature error and features that are found but not yet resolved.
    /// </summary>
    public double Error { get; private set; }

    /// <summary>The integral of f_h².</summary>
    public double SquaredNorm { get; private set; }

    /// <summary>The cells that have no children.</summary>
    public IEnumerable<PolynomialCell> Cells => tree.Leaves.Select(leaf => leaf.Cell);

    public int Leaves => tree.Leaves.Count;

    /// <inheritdoc cref="Refiner.IsRoughAlongCurves"/>
    public bool IsRoughAlongCurves => refiner.IsRoughAlongCurves;

    /// <summary>
    /// Whether some cell is a sliver, as those along a line or a plane on which the field is singular or steep.
    /// </summary>
    public bool HasSlivers => tree.Leaves.Exists(leaf =>
    {
        double[] shares = [.. leaf.Cell.Sides.Select((side, axis) => side.Length / leaf.Piece[axis].Length)];
        return shares.Max() > Sliver * shares.Min();
    });

    /// <summary>Whether every cell's spectrum decays, so that a split gains decades.</summary>
    public bool IsSmooth => !tree.Leaves.Exists(leaf => leaf.IsRough);

    /// <inheritdoc cref="Sampler.Evaluations"/>
    public long Evaluations => tree.Evaluations;

    /// <summary>Changes whenever f_h does.</summary>
    public int Version => tree.Version;

    /// <summary>The roots whose interiors meet a box.</summary>
    public PolynomialCell[] RootsOver(Box box) => [.. tree.RootIndex.Over(box.Sides).Select(number => tree.Roots[number])];

    /// <summary>Whether a point lies in the interior of a piece.</summary>
    public bool Surrounds(double[] point) => tree.RootIndex.Over(Array.ConvertAll(point, x => new Interval(x, x))).Count > 0;

    /// <summary>
    /// Refines until <see cref="Error"/> is at most the target, or the leaves, the evaluations or double precision run out.
    /// Call it even if the error is small enough already: a smaller target also buys better moments and a harder search.
    /// </summary>
    /// <exception cref="ProblemException">The field is infinite or not a number on a region.</exception>
    public void Refine(double target, int maxLeaves, long mostEvaluations = long.MaxValue)
    {
        if (target >= settledTarget)
            return;
        tree.MostEvaluations = mostEvaluations;
        refiner.Refine(target, maxLeaves);
        Publish();
        bool hasRoom = Leaves + MostChildren <= maxLeaves;
        if (!tree.IsSpent && (Error <= target || hasRoom))
            settledTarget = target;
    }

    /// <inheritdoc cref="Refiner.ResolveDips"/>
    public void ResolveDips()
    {
        refiner.ResolveDips();
        Publish();
    }

    private void Publish()
    {
        var totals = LeafTotals.Of(tree.Leaves, norm);
        Error = totals.Error + totals.QuadratureError;
        SquaredNorm = totals.SquaredNorm;
        tree.UpdateDetails();
    }
}
