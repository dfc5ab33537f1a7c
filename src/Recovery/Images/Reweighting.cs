using System.Numerics;
using System.Runtime.CompilerServices;

namespace Frames.Recovery;

/// <summary>
/// Minimises F(u) = λ Σ (ξ·u − v)² + ∫ φ(|∇u|) by reweighted least squares (Fornasier and March). The known pixels keep their
/// values, the sum runs over the others, and φ is the absolute value, rounded off below ε. The elements are linear on
/// triangles: each pixel has one towards its right and lower neighbours, and one towards the other two. F never rises.
/// </summary>
internal sealed class Reweighting
{
    /// <summary>The weight of a known pixel in the equations of a correction. Beside it the others do not count.</summary>
    private const float Pinned = 1e7f;

    /// <summary>λ. The grey term gives way by about one level in 255.</summary>
    private const float Lambda = 500;

    /// <summary>Any factor below 2 still lowers the quadratic that bounds F from above.</summary>
    private const float Overrelaxation = 1.5f;

    /// <summary>The weights change again at once, so one digit of each solution is enough.</summary>
    private const double Reduction = 0.1;

    private readonly PixelGrid grid;
    private readonly PixelSolver solver;
    private readonly Vector4[] u;
    private readonly Model model;
    private readonly int unknown;

    /// <summary>Starts at an image that holds the values of the known pixels. At least one must be known.</summary>
    public Reweighting(Image start, bool[] known, Model model)
    {
        grid = new PixelGrid(start.Width, start.Height, model.Xi, new Workers(Environment.ProcessorCount));
        (solver, u, this.model, unknown) = (new PixelSolver(grid), grid.NewVector(), model, known.AsSpan().Count(false));
        start.Pixels.CopyTo(u, grid.Start(0));
        for (int k = 0, i = grid.Start(0); k < known.Length; k++, i++)
            (grid.A[i], grid.B[i]) = known[k] ? (Pinned, 0f) : (0, model.Grey is null ? 0 : 2 * Lambda);
        Reweight();
    }

    public Image Image => new(grid.Width, grid.Height, u[grid.Start(0)..grid.Start(grid.Height)]);

    /// <summary>F(u).</summary>
    public double Functional { get; private set; }

    /// <summary>Replaces the unknown pixels by the smoothest ones: a step with equal weights, which forgets the start.</summary>
    public void Smooth(Budget budget)
    {
        Vector4 weight = model.Shares / model.Epsilon;
        grid.ForRows(y =>
        {
            grid.East.AsSpan(grid.Start(y), grid.Width - 1).Fill(weight);
            grid.South.AsSpan(grid.Start(y), y + 1 < grid.Height ? grid.Width : 0).Fill(weight);
        });
        Correct(1, 1e-3, budget);
    }

    /// <summary>Solves the weighted problem and renews the weights. Returns the root mean square correction.</summary>
    public double Step(Budget budget) => Correct(Overrelaxation, Reduction, budget);

    /// <summary>Steps until the move is within the budget's tolerance. A step that was cut short proves nothing.</summary>
    public Restored Run(Budget budget)
    {
        for (double move = unknown > 0 ? double.PositiveInfinity : 0; ;)
        {
            if (budget.Stop(move) is RecoveryStatus status)
                return new Restored(Image, status, Functional, move);
            move = Step(budget);
            if (budget.Interruption is RecoveryStatus interruption)
                return new Restored(Image, interruption, Functional, move);
        }
    }

    private double Correct(float factor, double reduction, Budget budget)
    {
        grid.ForRows(y =>
        {
            for (int i = grid.Start(y), end = grid.Start(y + 1); i < end; i++)
                grid.Residual[i] = grid.A[i] > 0 ? Vector4.Zero : grid.B[i] * GreyMisfit(i) * model.Xi - grid.Laplacian(u, i);
        });
        Vector4[] correction = solver.Solve(reduction, budget);
        double squares = grid.Sum(y =>
        {
            double sum = 0;
            for (int i = grid.Start(y), end = grid.Start(y + 1); i < end; i++)
            {
                if (grid.A[i] == 0)
                    (u[i], sum) = (u[i] + factor * correction[i], sum + correction[i].LengthSquared());
            }

            return sum;
        });
        Reweight();
        return Math.Sqrt(squares / model.Channels / Math.Max(unknown, 1));
    }

    private float GreyMisfit(int i) => model.Grey is null ? 0 : model.Grey[i - grid.Width] - Vector4.Dot(model.Xi, u[i]);

    /// <summary>An edge weighs the mean of 1/max(|∇u|, ε) over its two triangles.</summary>
    private void Reweight()
    {
        // The grid's two vectors are idle between solves.
        (Vector4[] forward, Vector4[] backward) = (grid.Residual, grid.Correction);
        Functional = grid.Sum(y => WeighTriangles(y, forward, backward));
        grid.ForRows(y =>
        {
            for (int i = grid.Start(y), last = i + grid.Width - 1; i <= last; i++)
            {
                grid.East[i] = i < last ? 0.5f * (forward[i] + backward[i + 1]) : Vector4.Zero;
                grid.South[i] = y + 1 < grid.Height ? 0.5f * (forward[i] + backward[i + grid.Width]) : Vector4.Zero;
            }
        });
    }

    /// <summary>Returns the row's part of F.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double WeighTriangles(int y, Vector4[] forward, Vector4[] backward)
    {
        (int first, int above, int below) = (grid.Start(y), y > 0 ? grid.Width : 0, y + 1 < grid.Height ? grid.Width : 0);
        double sum = 0;
        for (int i = first, last = first + grid.Width - 1; i <= last; i++)
        {
            forward[i] = Weigh(u[Math.Min(i + 1, last)] - u[i], u[i + below] - u[i], out float ahead);
            backward[i] = Weigh(u[Math.Max(i - 1, first)] - u[i], u[i - above] - u[i], out float behind);
            float misfit = GreyMisfit(i);
            sum += 0.5 * (ahead + behind + grid.B[i] * misfit * misfit);
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector4 Weigh(Vector4 dx, Vector4 dy, out float phi)
    {
        Vector4 squares = dx * dx + dy * dy;
        if (model.Coupled)
            squares = new Vector4(Vector4.Dot(model.Shares, squares));
        Vector4 length = Vector4.MaxNative(Vector4.SquareRoot(squares), new Vector4(model.Epsilon));
        Vector4 weight = Vector4.One / length;
        phi = 0.5f * Vector4.Dot(model.Shares, weight * squares + length);
        return model.Shares * weight;
    }

    /// <summary>What is minimised.</summary>
    /// <param name="Channels">The number of channels in use.</param>
    /// <param name="Shares">Each channel's positive share in the variation.</param>
    /// <param name="Epsilon">ε.</param>
    /// <param name="Coupled">Whether |∇u| is one length for all channels, so that their edges coincide.</param>
    public sealed record Model(int Channels, Vector4 Shares, float Epsilon, bool Coupled)
    {
        /// <summary>v, or null if there is no grey term.</summary>
        public float[]? Grey { get; init; }

        /// <summary>ξ.</summary>
        public Vector4 Xi { get; init; }
    }
}
