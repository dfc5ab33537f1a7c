using System.Runtime.CompilerServices;

namespace Frames;

/// <summary>
/// The squared distance of a function from the Dirichlet data, each leaf weighted so that the sum is about the energy
/// that it would take to mend it. The elements that do not vanish on that boundary are set by minimising it.
/// </summary>
internal sealed unsafe class BoundaryMisfit(Frame frame, Pde pde)
{
    /// <summary>
    /// In radians a cell. What splines miss has π or somewhat more; the estimate doubles the misfit, which covers the rest.
    /// </summary>
    private const double Wavenumber = 2;

    private readonly FaceIntegrals faces = new(frame);
    private readonly Dictionary<int, Term[]> terms = [];
    private int version;

    /// <summary>Which function a pass measures.</summary>
    public enum Of
    {
        /// <summary>The data minus u.</summary>
        Difference,

        /// <summary>u alone, which gives the normal equations' matrix.</summary>
        Function,

        /// <summary>Seeded white noise, whose moments have that matrix as their covariance.</summary>
        Noise,
    }

    public void Prepare(Mesh mesh)
    {
        if (version != frame.DataVersion)
            terms.Clear();
        version = frame.DataVersion;
        foreach (Tile leaf in mesh.Leaves.Where(leaf => leaf.Root.Faces.Count > 0 && !terms.ContainsKey(leaf.Id)))
            terms.Add(leaf.Id, [.. leaf.Faces.Where(face => face.IsEssential).SelectMany(face => TermsOn(leaf, face))]);
    }

    /// <summary><see cref="Measure"/> for the leaves of a prepared mesh.</summary>
    public LeafIntegral On(Mesh mesh, Of what, int seed = 0) =>
        (position, u, moments) => Measure(what, mesh[position], u, moments, seed);

    /// <summary>
    /// Writes the weighted moments of a function on a prepared leaf, perhaps over u, and returns its weighted square.
    /// </summary>
    [SkipLocalsInit]
    public double Measure(Of what, Tile leaf, double* u, double* moments, int seed = 0)
    {
        double* trace = stackalloc double[2 * 512], function = trace + 512;
        double sum = 0;
        new Span<double>(u, frame.TileSize).CopyTo(new Span<double>(function, frame.TileSize));
        new Span<double>(moments, frame.TileSize).Clear();
        foreach (Term term in terms.GetValueOrDefault(leaf.Id) ?? [])
        {
            faces.TraceOf(term.Side, term.Across, function, trace);
            ulong state = (ulong)leaf.Id << 32 | (uint)(seed << 8 | term.Side.Axis << 1 | (term.Side.Upper ? 1 : 0));
            for (int i = 0; i < frame.TileSize; i++)
            {
                double value = what switch
                {
                    Of.Difference => term.Data[i] - trace[i],
                    Of.Function => trace[i],
                    _ => RandomSign(ref state) / Math.Sqrt(term.Weight),
                };
                sum += term.Weight * value * value;
                trace[i] = term.Weight * value;
            }

            faces.Test(term.Side, term.Across, trace, moments);
        }

        return sum;
    }

    /// <summary>The weighted squares of what a prepared leaf's modes cannot represent, and of the doubt about the data.</summary>
    public (double Remainder, double Doubt) Beyond(Tile leaf) => terms.TryGetValue(leaf.Id, out Term[]? own)
        ? (own.Sum(term => term.Remainder), own.Sum(term => term.Doubt))
        : default;

    private static int RandomSign(ref ulong state)
    {
        state = (state ^ state >> 29) * 0xBF58476D1CE4E5B9 + 0x9E3779B97F4A7C15;
        return (long)((state ^ state >> 32) * 0x94D049BB133111EB) < 0 ? -1 : 1;
    }

    private IEnumerable<Term> TermsOn(Tile leaf, Face face)
    {
        // A narrow tile has no knots of its own, so the cell is that of the widest axis.
        double wavenumber = Wavenumber * frame.Reference.Cells / Enumerable.Range(0, frame.Dimension).Max(leaf.Width);
        double a = frame.Form.Factor * frame.Data.On(pde.Diffusion, leaf, keepSign: true).Mean;
        double c = pde.Reaction is Datum reaction ? frame.Data.On(reaction.PositivePart, leaf, keepSign: true).Mean : 0;
        for (int derivative = 0; derivative < face.Data.Length; derivative++)
        {
            double stiffness = a * Math.Pow(wavenumber, 2 * (frame.Form.Order - derivative) - 1) + c / wavenumber;
            double weight = FaceIntegrals.Area(leaf, face.Side) * stiffness;
            LocalDatum data = frame.Data.On(face.Data[derivative], leaf);
            (double[] modes, double rest) = faces.Project(data, face.Side);

            // Derivatives along the outward normal become derivatives in the tile's units.
            double unit = Math.Pow(face.Side.Sign * leaf.Width(face.Side.Axis), derivative);
            yield return new Term(
                face.Side, faces.Across(face.Side, derivative), Array.ConvertAll(modes, value => unit * value),
                weight / unit / unit, weight * (rest + data.Deviation), weight * data.Doubt);
        }
    }

    private sealed record Term(Side Side, Band Across, double[] Data, double Weight, double Remainder, double Doubt);
}
