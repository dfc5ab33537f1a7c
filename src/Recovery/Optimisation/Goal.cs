namespace Frames.Recovery;

/// <summary>Which problem to solve: penalised if α is positive, constrained if there is a radius, else basis pursuit.</summary>
internal readonly record struct Goal(double Alpha = 0, double? Radius = null)
{
    public bool IsBasisPursuit => Alpha == 0 && Radius is null;

    /// <summary>The methods that solve this problem.</summary>
    public RecoveryMethod[] Methods =>
        Radius is not null ? [RecoveryMethod.Auto, RecoveryMethod.ProjectedGradient, RecoveryMethod.ProjectedLandweber]
        : Alpha > 0 ? [RecoveryMethod.Auto, RecoveryMethod.Ista, RecoveryMethod.DIsta, RecoveryMethod.AIsta, RecoveryMethod.Aiss]
        : [RecoveryMethod.Auto, RecoveryMethod.Aiss, RecoveryMethod.Omp];

    public double Objective(double residualNorm, double l1Norm) =>
        IsBasisPursuit ? l1Norm : residualNorm * residualNorm + 2 * (Alpha * l1Norm);

    /// <summary>The shrinkage map of the weighted penalty, or the projection on the weighted ball.</summary>
    public Shrinkage Shrinkage(double[] weights)
    {
        double alpha = Alpha;
        return Radius is double radius
            ? (x, _) => Shrink.ToL1Ball(x, radius, weights)
            : (x, step) => Shrink.Soft(x, step * alpha, weights);
    }
}

/// <summary>Where a method ended, in the variables of its <see cref="LinearProblem"/>.</summary>
internal sealed record Attempt(RecoveryStatus Status, double[] U, double Optimality);
