namespace Frames.Recovery;

/// <summary>
/// JOINTSPARSE (Fornasier and Rauhut): L thresholded steps with the weights v fixed, then the best v for the new u.
/// J never rises. With s the least eigenvalue of τAᵀA, a round shrinks the error by aᴸ(1 + β) + β,
/// where a = (1 − s)/(1 + τω) and β = τκ/(4θ(τω + s)).
/// </summary>
internal sealed class TwoLoopScheme(Landweber landweber, JointTerms terms, int innerSteps)
{
    /// <summary>v.</summary>
    public double[] Weights { get; private set; } = terms.Weights(landweber.U);

    /// <summary>Takes one round, and returns how far it moved u.</summary>
    public double Step()
    {
        double[] before = [.. landweber.U];
        Shrinkage shrink = terms.Soft(Weights);
        for (int k = 0; k < innerSteps; k++)
            landweber.Step(shrink);
        Weights = terms.Weights(landweber.U);
        return Vectors.Distance(landweber.U, before);
    }
}
