using Frames.Adaptive;

namespace Frames.Recovery;

/// <summary>
/// JOINTSPARSE with products that are only as accurate as each step needs (Fornasier and Pitolli), for operators whose AᵀA
/// compresses. It needs 4θω &gt; κ. After every round the distance to the minimiser is at most <see cref="Bound"/>.
/// </summary>
internal sealed class InexactTwoLoopScheme
{
    private readonly IAdaptiveOperator<Dictionary<int, double>> equation;
    private readonly JointTerms terms;
    private readonly double step, beta, innerRate;
    private readonly int innerSteps;

    public InexactTwoLoopScheme(IAdaptiveOperator<Dictionary<int, double>> equation, double dataNorm, JointTerms terms)
    {
        (this.equation, this.terms, step) = (equation, terms, 1 / equation.Spectrum.Upper);
        beta = terms.Theta.Zip(terms.Omega, (theta, omega) => terms.Q.Kappa(terms.Channels) / (4 * theta * omega)).Max();
        if (!(beta < 1))
            throw new ProblemException("the inexact scheme needs 4θω > κ at every index");

        // Half of the contraction 1/(1 + γ) is spent on the errors of the products.
        double gamma = step * terms.Omega.Min();
        innerRate = (1 + gamma / 2) / (1 + gamma);
        innerSteps = (int)Math.Ceiling(Math.Log((1 - beta) / (2 * (1 + beta))) / Math.Log(innerRate));
        (U, Bound) = (new double[terms.Count * terms.Channels], dataNorm / Math.Sqrt(terms.Omega.Min()));
    }

    public double[] U { get; }

    public double Bound { get; private set; }

    public void Step()
    {
        Shrinkage shrink = terms.Soft(terms.Weights(U));
        double error = (1 + beta) * Bound;
        for (int k = 0; k < innerSteps; k++, error *= innerRate)
        {
            Dictionary<int, double> u = U.Index().Where(entry => entry.Item != 0).ToDictionary();
            foreach ((int j, double g) in equation.Residual(u, error * terms.Omega.Min() / 2))
                U[j] += step * g;
            shrink(U, step);
        }

        Bound = error + beta * Bound;
    }
}
