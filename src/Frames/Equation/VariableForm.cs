using System.Runtime.CompilerServices;

namespace Frames;

/// <summary>
/// ∫ a∇u·∇v + (b·∇u) v + c u v + ∮ k u v on a tile; or the norm, which leaves out b and the negative parts of c and k.
/// The adjoint exchanges u and v.
/// A coefficient is a sum of products there, so each term is a short sum of Kronecker products.
/// </summary>
internal sealed unsafe class VariableForm(Frame frame, Pde pde, bool isNorm, bool isAdjoint = false) : ILeafForm
{
    private readonly TileKernels kernels = TileKernels.Create(frame.Dimension);
    private Term[]?[] terms = [];
    private int version;

    public bool WorksInPlace => false;

    public void Prepare(Mesh mesh)
    {
        if (version != frame.DataVersion)
            (terms, version) = ([], frame.DataVersion);
        if (terms.Length < frame.Forest.Count)
            Array.Resize(ref terms, 2 * frame.Forest.Count);
        foreach (Tile leaf in mesh.Leaves)
            terms[leaf.Id] ??= [.. TermsOn(leaf)];
    }

    [SkipLocalsInit]
    public void Apply(Tile tile, double* u, double* moments)
    {
        double* scratch = stackalloc double[11 * kernels.Size + 8];
        double* firstFactors = TileBuffer.Align(scratch), sums = firstFactors + 8 * kernels.Size;
        new Span<double>(moments, kernels.Size).Clear();
        foreach (Term term in terms[tile.Id]!)
        {
            for (int i = 0; i < term.Coefficient.Terms[0]; i++)
                kernels.Along(0, Matrix(term.Matrices[0] + i), u, firstFactors + i * kernels.Size, add: false);
            Sum(term, frame.Dimension - 1, 0, firstFactors, sums, moments);
        }
    }

    private double* Matrix(int number) => new Band(number).Rows(frame.Matrices.Pointer);

    /// <summary>Adds the products over the axes up to one, for fixed indices along the others.</summary>
    private void Sum(Term term, int axis, int entry, double* firstFactors, double* scratch, double* target)
    {
        for (int k = 0; k < term.Coefficient.Terms[axis]; k++, entry += 1 << (3 * axis))
        {
            if (axis == 0)
            {
                kernels.AddScaled(term.Factor * term.Coefficient.Values[entry], firstFactors + k * kernels.Size, target);
                continue;
            }

            new Span<double>(scratch, kernels.Size).Clear();
            Sum(term, axis - 1, entry, firstFactors, scratch + kernels.Size, scratch);
            kernels.Along(axis, Matrix(term.Matrices[axis] + k), scratch, target, add: true);
        }
    }

    private IEnumerable<Term> TermsOn(Tile tile)
    {
        int onTest = isAdjoint ? 1 : 0;
        for (int axis = 0; axis < frame.Dimension; axis++)
            yield return Volume(tile, frame.Data.On(pde.Diffusion, tile, keepSign: true), axis, trial: 1, test: 1);
        for (int axis = 0; axis < pde.Convection.Length && !isNorm; axis++)
            yield return Volume(tile, frame.Data.On(pde.Convection[axis], tile), axis, trial: 1 - onTest, test: onTest);
        if (pde.Reaction is Datum c)
            yield return Volume(tile, frame.Data.On(isNorm ? c.PositivePart : c, tile, keepSign: true), 0, trial: 0, test: 0);

        foreach (Face face in tile.Faces)
        {
            if (face.Robin is not Datum k)
                continue;
            Term term = Volume(tile, frame.Data.On(isNorm ? k.PositivePart : k, tile), face.Side.Axis, trial: 0, test: 0);
            term.Matrices[face.Side.Axis] = frame.Grams.AtEnd(face.Side.Upper, 0);
            yield return term with
            {
                Factor = term.Factor / tile.Width(face.Side.Axis),
                Coefficient = term.Coefficient.Flat(face.Side.Axis),
            };
        }
    }

    /// <summary>The term with these derivatives of u and v along one axis.</summary>
    private Term Volume(Tile tile, LocalDatum coefficient, int along, int trial, int test) => new(
        coefficient,
        tile.Volume / Math.Pow(tile.Width(along), trial + test),
        [.. Enumerable.Range(0, frame.Dimension).Select(axis =>
            frame.Grams.Weighted(coefficient.ByCell, axis == along ? trial : 0, axis == along ? test : 0))]);

    private sealed record Term(LocalDatum Coefficient, double Factor, int[] Matrices);
}
