using System.Numerics;
using Frames.Recovery;
using MathNet.Numerics.LinearAlgebra;

namespace Frames.Experiments;

/// <summary>Localised currents from their radial magnetic field (Fornasier and Pitolli), against Tikhonov's method.</summary>
internal sealed class Magnetoencephalography() : Experiment("meg", "Magnetoencephalography against Tikhonov regularisation")
{
    private const int Side = 32, Levels = 2;
    private const double Noise = 0.01, Omega = 1e-6, Theta = 5e5, Width = 0.05;

    /// <summary>The height of the sheet of currents in the spatial model.</summary>
    private const float Sheet = 0.65f;

    /// <summary>The turn from each sensor to the next, which spreads them evenly.</summary>
    private const float GoldenAngle = 2.399963f;

    private static readonly (double X, double Y, Vector3 Current)[] Sources =
        [(-0.3, 0.33, new(0.7f, 0.7f, 0)), (0.33, 0.27, new(-0.5f, 0.8f, 0.1f))];

    /// <summary>By Biot and Savart, a current j at y adds j · this to the radial field at a sensor, up to μ₀/4π.</summary>
    public static Vector3 Kernel(Vector3 sensor, Vector3 y) =>
        Vector3.Cross(Vector3.Normalize(sensor), y - sensor) / MathF.Pow(Vector3.Distance(y, sensor), 3);

    public override Report Perform(Laboratory laboratory)
    {
        // In the plane the current is scalar, and the sensors lie on a semicircle.
        var planar = DenseMatrix.Of(64, Side * Side, (k, cell) =>
        {
            (double sin, double cos) = Math.SinCos(Math.PI * (k + 0.5) / 64);
            (double x, double y) = Centre(cell);
            return (cos * y - sin * x) / (Math.Pow(cos - x, 2) + Math.Pow(sin - y, 2));
        });

        // In space they lie on a spiral over the upper half of the unit sphere.
        var spatial = DenseMatrix.Of(128, 3 * Side * Side, (k, j) =>
        {
            float z = (k + 0.5f) / 128;
            (float sin, float cos) = MathF.SinCos(GoldenAngle * k);
            (double x, double y) = Centre(j / 3);
            float r = MathF.Sqrt(1 - z * z);
            return Kernel(new(r * cos, r * sin, z), new((float)x, (float)y, Sheet))[j % 3];
        });
        Comparison flat = Compare(planar, 1, laboratory), round = Compare(spatial, 3, laboratory);

        static Finding Sharper(Origin origin, string model, Comparison run) => new(
            origin,
            $"{model}, localised sources come out sharper than with Tikhonov regularisation.",
            $"share of the squared current within 0.15 of a source: {Focus(run.Sparse):0.00} against {Focus(run.Tikhonov):0.00}\n"
            + $"relative error: {run.SparseError:0.00} against {run.TikhonovError:0.00}",
            run.Converged ? Focus(run.Sparse) > Focus(run.Tikhonov) : null);
        static IEnumerable<Exhibit> Pictures(string name, string model, Comparison run) =>
        [
            Snapshot.Of($"{name}-true", $"{model}: sources", "The current's strength.", Picture(run.Truth)),
            Snapshot.Of($"{name}-sparse", "Joint sparsity", "Scaled to its own peak.", Picture(run.Sparse)),
            Snapshot.Of($"{name}-tikhonov", "Tikhonov", "Scaled to its own peak.", Picture(run.Tikhonov)),
        ];

        return new Report($"Two bumps of current on {Side} × {Side} cells, in Daubechies wavelets with 4 vanishing moments, "
            + $"with {100 * Noise}% noise: the paper's planar model with 64 sensors, and a sheet of vector currents "
            + $"under 128 sensors. ‖T‖ = 0.99, q = 2, ω = {Omega} and θ = {Theta}; ρ and Tikhonov's parameter are those with the "
            + $"least true error. The basis has {Levels} levels, chosen for the plane, where the advantage is lost with 1 or 3.")
        {
            Findings =
                [Sharper(Origin.Paper, "In the plane", flat), Sharper(Origin.Conjecture, "In space", round), Inexact(flat)],
            Exhibits = [.. Pictures("plane", "Plane", flat), .. Pictures("space", "Space", round)],
        };
    }

    private static (double X, double Y) Centre(int cell) => ((cell % Side + 0.5) / Side - 0.5, 0.5 - (cell / Side + 0.5) / Side);

    private static double Distance(int cell, (double X, double Y, Vector3) source) =>
        double.Hypot(Centre(cell).X - source.X, Centre(cell).Y - source.Y);

    private static Comparison Compare(DenseMatrix field, int channels, Laboratory laboratory)
    {
        double[] truth = [.. Enumerable.Range(0, field.Columns).Select(j => Sources.Sum(source =>
            Math.Exp(-Math.Pow(Distance(j / channels, source) / Width, 2) / 2) * (channels == 1 ? 1 : source.Current[j % 3])))];
        var basis = new Daubechies(Side, Side, channels, Levels, moments: 4);
        double scale = 1 / field.EstimateNorm();
        Matrix<double> t = CreateMatrix.DenseOfRowArrays(Enumerable.Range(0, field.Rows).Select(k =>
            basis.ApplyAdjoint(field.ApplyAdjoint([.. Enumerable.Range(0, field.Rows).Select(i => i == k ? scale : 0)]))));
        double[] g = Vectors.Times(field.Apply(truth), scale);
        Vectors.AddScaled(g, Noise * Vectors.Norm(g) / Math.Sqrt(g.Length), new Random(1).Gaussians(g.Length));

        ILinearOperator a = LinearOperator.Dense(t.ToArray());
        double Error(double[] current) => Vectors.Distance(current, truth) / Vectors.Norm(truth);
        RecoveryResult best = Enumerable.Range(2, 6)
            .Select(k => Math.Pow(10, -k / 2.0) * Vectors.MaxNorm(a.ApplyAdjoint(g)))
            .Select(rho => new JointPenalty(channels, rho) { Theta = Theta, Omega = Omega })
            .Select(penalty => JointSparsity.Penalised(a, g, penalty, new() { Tolerance = 1e-4 }, laboratory.Cancellation))
            .MinBy(result => Error(basis.Apply([.. result.Solution])))!;
        laboratory.Cancellation.ThrowIfCancellationRequested();
        double[] sparse = basis.Apply([.. best.Solution]);

        Matrix<double> gram = t.TransposeAndMultiply(t);
        double[] tikhonov = Enumerable.Range(2, 19)
            .Select(k => gram + Math.Pow(10, -k / 2.0) * CreateMatrix.DenseIdentity<double>(g.Length))
            .Select(matrix => basis.Apply(a.ApplyAdjoint([.. matrix.Cholesky().Solve(CreateVector.Dense(g))])))
            .MinBy(Error)!;
        double[] Strength(double[] current) => [.. current.Chunk(channels).Select(own => Vectors.Norm(own))];
        return new(Strength(truth), Strength(sparse), Strength(tikhonov), Error(sparse), Error(tikhonov),
            best.Status == RecoveryStatus.Converged, new LinearProblem(a, g));
    }

    /// <summary>The paper's adaptive scheme. Its steps grow like 1/ω, so it gets a more strongly damped problem.</summary>
    private static Finding Inexact(Comparison run)
    {
        ILinearOperator a = run.Problem.A;
        double[] g = run.Problem.Y;
        var penalty = new JointPenalty(1, 0.1 * Vectors.MaxNorm(a.ApplyAdjoint(g))) { Theta = 10 };
        double[] exact = [.. JointSparsity.Penalised(a, g, penalty).Solution];
        var equation = new NormalEquation(a, g);
        var scheme = new InexactTwoLoopScheme(equation, Vectors.Norm(g), JointTerms.Of(penalty, a.Columns, new()));
        double worst = 0;
        while (scheme.Bound > 1e-2 * Vectors.Norm(exact))
        {
            scheme.Step();
            worst = Math.Max(worst, Vectors.Distance(scheme.U, exact) / scheme.Bound);
        }

        return new Finding(
            Origin.Theory,
            "With inexact products the iterates keep within their error bound (here for ω = 0.05, down to 1%).",
            $"the error is at most {worst:0.0e0} of the bound, from {100.0 * equation.Work.Used / equation.Work.Exact:0}% of the "
            + "entries of T*T that exact products use",
            worst <= 1);
    }

    private static double Focus(double[] strength) =>
        strength.Where((_, cell) => Sources.Any(source => Distance(cell, source) < 0.15)).Sum(value => value * value)
        / Vectors.Dot(strength, strength);

    /// <summary>From black through red and yellow to white.</summary>
    private static Image Picture(double[] strength) =>
        Snapshot.Grey(Vectors.Times(strength, 1 / strength.Max()), Side).Map(x => Image.Clamp(3 * x - new Vector4(0, 1, 2, 0)));

    private sealed record Comparison(
        double[] Truth, double[] Sparse, double[] Tikhonov, double SparseError, double TikhonovError, bool Converged,
        LinearProblem Problem);
}
