namespace Frames.Adaptive;

/// <summary>
/// The proof that the map H(v) = G†(f − N(v)) contracts a ball around zero, which so holds exactly one solution.
/// </summary>
public sealed class Certificate
{
    /// <param name="beta">The norm of G†A₁.</param>
    /// <param name="data">A bound on |G†f|.</param>
    private Certificate(double beta, double data)
    {
        // The least ball would leave no room for inexact steps, so this one is made for somewhat larger data.
        Smallness = 4 * beta * data;
        double larger = data * Math.Min(2, (1 + Smallness) / (2 * Smallness));
        Radius = 2 * larger / (1 + Math.Sqrt(1 - 4 * beta * larger));
        Contraction = 2 * beta * Radius;
        Slack = larger - data;
    }

    /// <summary>q = 4 ‖G†A₁‖ |G†f|, which is below 1.</summary>
    public double Smallness { get; }

    /// <summary>The radius r of the ball, which holds the solution and every iterate.</summary>
    public double Radius { get; }

    /// <summary>The Lipschitz constant L of H on the ball.</summary>
    public double Contraction { get; }

    /// <summary>σ: H maps the ball into one that is smaller by this much.</summary>
    internal double Slack { get; }

    /// <summary>Null unless the data are small enough.</summary>
    internal static Certificate? For(double beta, double data) => 4 * beta * data < 1 ? new Certificate(beta, data) : null;
}
