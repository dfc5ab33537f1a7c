using static Frames.Adaptive.Constants;

namespace Frames.Adaptive;

/// <summary>
/// When a solve ends, and why. It is a pure function of the estimates, and the same for every scheme and frame.
/// </summary>
internal static class StoppingRule
{
    /// <summary>The status with which to end after the last of some steps, or null to go on.</summary>
    /// <param name="steps">The estimates so far, at least one.</param>
    /// <param name="tolerance">The error to reach.</param>
    /// <param name="interruption">The outside reason to stop at once, if there is one.</param>
    public static SolverStatus? Decide(IReadOnlyList<ErrorEstimate> steps, Tolerance tolerance, SolverStatus? interruption = null)
    {
        ErrorEstimate last = steps[^1];
        if (last.IsSingular)
            return interruption ?? SolverStatus.RoundOff;
        if (MeetsTolerance(last, tolerance) || (tolerance.Relative > 0 && HasNormZero(last)))
            return SolverStatus.Converged;
        return interruption ?? DataObstacle(last, tolerance) ?? Stagnation(steps);
    }

    /// <summary>
    /// Whether round-off has ruined an iterate, so that the one before must be the result. Noise outside the range of a
    /// singular section makes an iteration run away, and claim energy that its function does not have.
    /// </summary>
    public static bool IsSpoiled(IReadOnlyList<ErrorEstimate> earlier, ErrorEstimate next)
    {
        if (earlier.Count == 0)
            return false;
        ErrorEstimate last = earlier[^1];
        bool isNearNoise = last.Total <= NoiseRange * next.Noise;
        bool hasJumped = next.DataChange == 0 && next.Residual > ImplausibleGrowth * last.Total;
        bool hasRunAway = next.Noise > NoiseRange * Best(earlier).Total;
        return !double.IsFinite(next.Residual) || (isNearNoise && hasJumped) || hasRunAway || ClaimsFalseGain(last, next);
    }

    /// <summary>Whether to go on solving in the same space, given what was left unsolved at the last look there.</summary>
    public static bool ShouldSolveOn(ErrorEstimate step, double unsolvedBefore) =>
        step.Unsolved > UnsolvedShare * double.Hypot(step.Residual, step.Oscillation)
        && step.Unsolved > step.Noise / 2
        && step.Unsolved < unsolvedBefore / 2;

    /// <summary>
    /// Whether an estimate can be trusted although no steps have measured its factor. A residual does not fall if the solution
    /// lies in the space, or if all that is left is an error in the data that is far too small to matter.
    /// </summary>
    public static bool NeedsNoCalibration(double estimate, double noise, double target, int stepsBefore) =>
        estimate <= ExactWithinNoise * noise || (stepsBefore >= StepsOfDoubt && FarBelowTarget * estimate <= target);

    private static bool MeetsTolerance(ErrorEstimate step, Tolerance tolerance)
    {
        bool isTrusted = step.IsCalibrated || IsAtNoise(step) || step.Total <= ExactWithinNoise * step.Noise;
        return isTrusted && step.Total <= tolerance.Target(step.Size);
    }

    private static bool IsAtNoise(ErrorEstimate step) =>
        double.Hypot(step.Residual, step.Oscillation) * step.Amplification <= step.Noise;

    /// <summary>
    /// A constant has norm zero, and no error is small relative to that: round-off is all that can be asked.
    /// The same holds for a fluid at rest under a gradient.
    /// </summary>
    private static bool HasNormZero(ErrorEstimate step)
    {
        bool isForceExhausted = step.DataObstacle == SolverStatus.RoundOff;
        double forceNoise = isForceExhausted ? Math.Min(step.QuadratureError, ForceWithinNoise * step.Noise) : 0;
        bool isMostlyLoadNoise = step.LoadNoise > step.Noise / 2;
        double allowed = isMostlyLoadNoise ? AtRestWithinNoise * step.Noise + forceNoise : ExactWithinNoise * step.Noise;
        return step.Size <= step.Total && step.Total <= allowed && step.Amplification <= NearlySingular;
    }

    /// <summary>Where the data cannot be made accurate enough, the run goes on only while a better result is cheap.</summary>
    private static SolverStatus? DataObstacle(ErrorEstimate step, Tolerance tolerance)
    {
        bool isWorthGoingOn = step.QuadratureError <= step.Discretisation && step.Coefficients < ModestSize;
        return step.QuadratureError > tolerance.Target(step.Size) && !isWorthGoingOn ? step.DataObstacle : null;
    }

    private static SolverStatus? Stagnation(IReadOnlyList<ErrorEstimate> steps)
    {
        ErrorEstimate last = steps[^1];
        (double best, int stepsSince) = Best(steps);
        if (IsAtNoise(last) && last.QuadratureError <= last.Noise)
            return SolverStatus.RoundOff;
        if (stepsSince > PatienceNearNoise && best < StalledWithinNoise * last.Noise)
            return SolverStatus.RoundOff;
        return stepsSince > Patience ? SolverStatus.Stalled : null;
    }

    /// <summary>The estimate of the last step that made progress, and the number of steps after it.</summary>
    private static (double Total, int StepsSince) Best(IReadOnlyList<ErrorEstimate> steps)
    {
        (double Total, int StepsSince) best = (double.PositiveInfinity, 0);
        double largestNorm = double.PositiveInfinity;
        foreach (ErrorEstimate step in steps)
        {
            // A mesh that is too coarse to feel a resonance has a small estimate, which later norms disprove.
            bool isNewBest = step.Total < ProgressShare * best.Total || (step.Amplification > 1 && step.Norm > largestNorm);
            best = isNewBest ? (step.Total, 0) : (best.Total, best.StepsSince + 1);
            largestNorm = isNewBest ? 2 * (step.Norm + step.Total) : largestNorm;
        }

        return best;
    }

    private static bool ClaimsFalseGain(ErrorEstimate last, ErrorEstimate next)
    {
        if (!next.IsGainCheckable)
            return false;

        // The two energies were taken on different meshes, and perhaps with different data.
        double dataError = next.DataChange + last.Oscillation + next.Oscillation + last.Noise;
        double slack = EnergyNoise * Math.Abs(last.Energy) + EnergyPerDataError * dataError * last.Norm;
        double rise = next.Energy - last.Energy;
        return !(Math.Abs(rise - next.Gain) <= GainMismatch * Math.Min(next.Gain, Math.Abs(rise)) + slack);
    }
}
