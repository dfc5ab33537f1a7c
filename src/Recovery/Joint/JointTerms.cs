namespace Frames.Recovery;

/// <summary>The penalty Σ vᵢ‖uᵢ‖_q + ωᵢ‖uᵢ‖₂² + θᵢ(ρᵢ − vᵢ)², with its parameters index by index.</summary>
internal sealed record JointTerms(ChannelNorm Q, int Channels, double[] Rho, double[] Theta, double[] Omega)
{
    public int Count => Rho.Length;

    public bool IsConvex =>
        Theta.Zip(Omega, (theta, omega) => omega >= (1 - 1e-12) * Q.Kappa(Channels) / (4 * theta)).All(holds => holds);

    /// <summary>A step up to which the firm thresholding of step · penalty is well defined, with a margin.</summary>
    public double LongestStep => IsConvex ? double.PositiveInfinity : 3.9 * Theta.Min() / Q.Kappa(Channels);

    /// <exception cref="ProblemException">A parameter is out of range.</exception>
    public static JointTerms Of(JointPenalty penalty, int unknowns, RecoveryOptions options)
    {
        if (penalty.Channels < 1 || unknowns % penalty.Channels != 0)
            throw new ProblemException($"the operator's {unknowns} columns do not make up {penalty.Channels} channels");
        if (!Enum.IsDefined(penalty.Norm))
            throw new ProblemException($"{penalty.Norm} is no channel norm");
        if (!(penalty.Theta > 0))
            throw new ProblemException($"theta must be greater than 0, not {penalty.Theta}");
        int count = unknowns / penalty.Channels;
        if (options.Weights is { } given && given.Count != count)
            throw new ProblemException($"there are {count} indices, each with its channels, but {given.Count} weights");
        double omega = Inputs.NotNegative(penalty.Omega ?? penalty.Norm.Kappa(penalty.Channels) / (2 * penalty.Theta), "omega");
        double[] rho = Vectors.Times(Inputs.Weights(options, count), Inputs.Positive(penalty.Rho, "rho"));
        return new(penalty.Norm, penalty.Channels, rho, Vectors.Filled(count, penalty.Theta), Vectors.Filled(count, omega));
    }

    /// <summary>The terms of some indices, in the variables z with u = d z.</summary>
    public JointTerms Select(int[] indices, double[] d) => new(
        Q,
        Channels,
        [.. indices.Select(i => Rho[i] * d[i])],
        [.. indices.Select(i => Theta[i] / d[i] / d[i])],
        [.. indices.Select(i => Omega[i] * d[i] * d[i])]);

    public JointTerms WithRhoTimes(double factor) => this with { Rho = Vectors.Times(Rho, factor) };

    /// <summary>The norm that is dual to Σ ρᵢ‖uᵢ‖_q.</summary>
    public double DualNorm(double[] g) => Enumerable.Range(0, Count).Max(i => Q.Dual().Of(At(g, i)) / Rho[i]);

    /// <summary>The channels of one index.</summary>
    public Span<double> At(Span<double> u, int i) => u.Slice(i * Channels, Channels);

    /// <summary>The weights v that are best for u.</summary>
    public double[] Weights(double[] u) => [.. Enumerable.Range(0, Count).Select(i => Weight(At(u, i), i))];

    /// <summary>The penalty, with the best weights unless others are given.</summary>
    public double Value(double[] u, double[]? v = null)
    {
        double sum = 0;
        for (int i = 0; i < Count; i++)
        {
            Span<double> own = At(u, i);
            double weight = v?[i] ?? Weight(own, i), length = ChannelNorm.Euclidean.Of(own), gap = Rho[i] - weight;
            sum += weight * Q.Of(own) + Omega[i] * length * length + (gap == 0 ? 0 : Theta[i] * gap * gap);
        }

        return sum;
    }

    /// <summary>The shrinkage map of the penalty minimised over v.</summary>
    public void Firm(Span<double> x, double step)
    {
        for (int i = 0; i < Count; i++)
            Threshold(At(x, i), Theta[i] / step, step * Rho[i], step * Omega[i]);
    }

    /// <summary>The shrinkage map for fixed weights.</summary>
    public Shrinkage Soft(double[] v) => (x, step) =>
    {
        for (int i = 0; i < Count; i++)
            Threshold(At(x, i), double.PositiveInfinity, step * v[i], step * Omega[i]);
    };

    /// <summary>
    /// For each index, by how much g = Aᵀ(y − A u) misses the optimality condition, relative to ρᵢ/2. That is read off from how
    /// far a step of length dᵢ² moves the index, so it includes what round-off could hide of that move.
    /// </summary>
    public double[] Violations(double[] u, double[] g, double[] d)
    {
        double[] violations = new double[Count], moved = new double[Channels];
        for (int i = 0; i < Count; i++)
        {
            Span<double> own = At(u, i), slope = At(g, i);
            for (int l = 0; l < Channels; l++)
                moved[l] = own[l] / d[i] + d[i] * (slope[l] - Omega[i] * own[l]);
            JointShrink.Soft(moved, Q, d[i] * Weight(own, i));
            double move = 0;
            for (int l = 0; l < Channels; l++)
                move = Math.Max(move, Math.Abs(moved[l] - own[l] / d[i]) + Vectors.Epsilon * Math.Abs(moved[l]));
            violations[i] = move / (d[i] * Rho[i] / 2);
        }

        return violations;
    }

    private double Weight(ReadOnlySpan<double> own, int i) => Math.Max(Rho[i] - Q.Of(own) / (2 * Theta[i]), 0);

    private void Threshold(Span<double> x, double theta, double rho, double omega)
    {
        JointShrink.Firm(x, Q, theta * (1 + omega), rho);
        if (omega == 0)
            return;
        foreach (ref double entry in x)
            entry /= 1 + omega;
    }
}
