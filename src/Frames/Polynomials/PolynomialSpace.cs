using System.Runtime.Intrinsics;

namespace Frames;

/// <summary>The continuous polynomials on the leaves of a closed mesh. Its vectors are their modes and moments there.</summary>
/// <param name="frame">The frame.</param>
/// <param name="set">Its elements on that mesh.</param>
/// <param name="count">How many of them a function is made of, if not all.</param>
internal sealed unsafe class PolynomialSpace(PolynomialFrame frame, ElementSet set, long? count = null) : ISpace
{
    private readonly ElementTransform transform = frame.Transform;

    public ElementSet Set => set;

    public Mesh Mesh => set.Mesh;

    /// <summary>The problem's distance from its Dirichlet data, if it has any.</summary>
    public MeshMisfit? Misfit => frame.Problem.Misfit?.On(Mesh);

    public ISection Section { get; } = new LeafSection(set);

    public long Count => count ?? set.Count;

    public int FinestLevel => set.Family.Tiling.AbsoluteLevel(set.Leaves.Max(leaf => leaf.Tile.Level));

    public int Tiles => set.Leaves.Length;

    public double SquaredDualNorm(TileVector residual)
    {
        ClassSolver solver = frame.SolverFor(set);
        transform.Analyse(set, residual);
        return solver.Solve(transform.Rows);
    }

    public double Precondition(TileVector residual, TileVector z)
    {
        double square = SquaredDualNorm(residual);
        transform.Synthesise(set, z);
        return square;
    }

    public ILocalBasis Basis() => new PlainBasis(set, transform);

    /// <summary>The leaves' means count too: they may differ by round-off, and such steps act as Dirichlet data would.</summary>
    public double Magnitude(TileVector u) => Math.Sqrt(set.Family.Tiling.Workers.Sum(Tiles, (start, end) =>
    {
        TileKernels kernels = set.Family.Tiling.Kernels;
        double* moments = stackalloc double[TileEntry.Most], eigenvalues = stackalloc double[8];
        set.Family.Shapes.ModeEigenvalues.Store(eigenvalues);
        double sum = 0;
        for (int i = start; i < end; i++)
        {
            Leaf leaf = set.Leaves[i];
            double* modes = u.Pointer + (long)i * kernels.Size;
            double step = modes[0] / leaf.Tile.Root.LongestSide;
            kernels.Diagonal(leaf.Material.Reaction, leaf.Rates, eigenvalues, modes, moments);
            sum += leaf.Tile.Volume * (kernels.Dot(modes, moments) + leaf.Material.Stiffness * step * step);
        }

        return sum;
    }));

    public void Embed(Iterate coarser, TileVector u) =>
        new LeafProjection(set.Family, ((PolynomialSpace)coarser.Space).Set, coarser.Vector).On(set, u);

    public bool TryRestrict(TileVector residual, ISpace to, TileVector r)
    {
        if (!Mesh.Contains(to.Mesh))
            return false;
        new LeafRestriction(set, residual).On(((PolynomialSpace)to).Set, r);
        return true;
    }

    public bool FitBoundary(MeshMisfit misfit, TileVector u, double enough)
    {
        double squared = 0;
        for (int leaf = 0; leaf < Tiles; leaf++)
            squared += misfit.Error(set.Positions[leaf], u.Pointer + (long)leaf * set.Family.Tiling.TileSize).Oscillation;
        if (squared <= enough * enough)
            return false;
        new Interpolation(set, transform).ToBoundaryData(misfit, u);
        return true;
    }

    public IEnrichment Enrich() => new PolynomialEnrichment(this, frame.HigherDegrees, frame.Scratch);

    public ISpace Refine(IEnumerable<Split> marked) => frame.Refine(marked);

    public Iterate Truncate(TileVector u, long most)
    {
        var plain = new PlainElements(set);
        var kept = new TileVector(set.Family.Tiling);
        double[] coefficients = new Interpolation(set, transform).Of(u, kept);
        double Energy(int place) => coefficients[place] * coefficients[place] * plain.Energies[place];
        transform.Coefficients.Clear();
        foreach (int place in plain.Places(withFixed: true).OrderByDescending(Energy).Take((int)most))
            transform.Coefficients[place] = coefficients[place];
        transform.Synthesise(set, kept);
        return new Iterate(new PolynomialSpace(frame, set, most), kept);
    }

    public ICombination Keep(TileVector u) => new PolynomialCombination(set, u.Copy(), Count);
}
