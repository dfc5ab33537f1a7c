using Frames.Recovery;
using Frames.Wavelets;

namespace Frames.Experiments;

/// <summary>
/// K u(t) = ∫₀ᵗ u on L₂(0, 1), in the linear Primbs basis with two vanishing moments and L₂-normalised functions. The image
/// of a function is piecewise quadratic, so three weighted Gauss points a cell give its norm exactly. The image of a wavelet
/// vanishes outside its support, so the matrix is sparse.
/// </summary>
internal sealed class VolterraModel
{
    private const int CoarsestLevel = 3;

    /// <summary>A wavelet lies within this many cells of its index.</summary>
    private const int Reach = 4;

    private static readonly (double Node, double Weight)[] Gauss =
        [(0.5 - Math.Sqrt(0.15), 5 / 18.0), (0.5, 8 / 18.0), (0.5 + Math.Sqrt(0.15), 5 / 18.0)];

    private readonly int finest;

    /// <summary>Spans the linear splines on 2^level cells.</summary>
    public VolterraModel(int level)
    {
        IntervalBasis basis = IntervalBasis.Primbs(2, 2, 0, 0);
        const int Coarsest = 1 << CoarsestLevel;
        finest = 1 << level;
        Blocks = [Coarsest + 1, .. Enumerable.Range(CoarsestLevel, level - CoarsestLevel).Select(j => 1 << j)];
        IEnumerable<List<(int Row, double Value)>> generators =
            Enumerable.Range(0, Coarsest + 1)
                .Select(k => Image(x => basis.EvaluateGenerator(Coarsest, k, x), 0, finest, isWavelet: false));
        IEnumerable<List<(int Row, double Value)>> wavelets =
            from cells in Blocks.Skip(1)
            from k in Enumerable.Range(0, cells)
            let width = finest / cells
            select Image(x => basis.EvaluateWavelet(cells, k, x), (k - Reach) * width, (k + Reach) * width, isWavelet: true);
        K = new SparseMatrix(
            Gauss.Length * finest,
            finest + 1,
            generators.Concat(wavelets).SelectMany((column, j) => column.Select(entry => (entry.Row, j, entry.Value))));
    }

    /// <summary>The matrix whose Gram matrix is that of the images.</summary>
    public StoredMatrix K { get; }

    /// <summary>The number of generators, and of the wavelets on each level.</summary>
    public int[] Blocks { get; }

    /// <summary>K scaled to norm 1, with exact data for 72 random coefficients up to level 7, of the paper's ℓ₂ norm.</summary>
    public (LinearProblem Problem, double[] Truth) Problem()
    {
        var random = new Random(1);
        int[] places = [.. Enumerable.Range(0, Math.Min(K.Columns, 129))];
        random.Shuffle(places);
        var truth = new double[K.Columns];

        // The decay is that of a continuous function with kinks.
        foreach (int j in places.Take(72))
            truth[j] = random.Gaussians(1)[0] / Math.Max(j, 8);
        truth = Vectors.Times(truth, 0.8711 / Vectors.Norm(truth));
        ILinearOperator a = K.Scaled(Vectors.Filled(K.Rows, Math.PI / 2));
        return (new LinearProblem(a, a.Apply(truth)), truth);
    }

    private List<(int Row, double Value)> Image(Func<double, double> function, int firstCell, int endCell, bool isWavelet)
    {
        List<(int Row, double Value)> entries = [];
        double h = 1.0 / finest, integral = 0, squares = 0;
        for (int cell = Math.Max(firstCell, 0); cell < Math.Min(endCell, finest); cell++)
        {
            double left = function(cell * h);
            double right = function((cell + 1) * h);
            if (left == 0 && right == 0 && (isWavelet || integral == 0))
                continue;
            foreach ((int point, (double t, double weight)) in Gauss.Index())
                entries.Add(
                    (Gauss.Length * cell + point, Math.Sqrt(h * weight) * (integral + h * t * (left + t * (right - left) / 2))));
            integral += h * (left + right) / 2;
            squares += h * (left * left + left * right + right * right) / 3;
        }

        return entries.ConvertAll(entry => (entry.Row, entry.Value / Math.Sqrt(squares)));
    }
}
