using static Frames.Adaptive.Constants;

namespace Frames.Adaptive;

/// <summary>
/// Estimates the error of any scheme's iterates in any frame, so that a tolerance means the same for all of them:
/// margin · hypot(safety · C · residual, 2 · oscillation) + quadrature error + noise.
/// </summary>
/// <param name="problem">The problem.</param>
/// <param name="frame">The frame.</param>
/// <param name="control">The tolerance and the limits.</param>
/// <param name="guard">If given, the error that it finds hidden from the residual counts too.</param>
internal sealed class ErrorEstimator(TiledProblem problem, IFrame frame, SolveControl control, InfSupGuard? guard = null)
{
    private readonly DataControl data = new(problem, control);
    private readonly ResidualNorm residualNorm = new(problem.Tiling, frame, control);
    private readonly ResidualPass pass = new(problem);
    private readonly TileVector residual = new(problem.Tiling);

    /// <summary>Whether steps raise an energy that is the same on every mesh. Projected coefficients make it differ.</summary>
    private readonly bool hasOneEnergy =
        problem.HasEnergy && problem.Form.IsNorm && problem.Form.Coefficients.All(c => c.Constant is not null);

    private (ISpace Space, IEnrichment Enrichment, MeshProblem Problem)? prepared;
    private double dataChange;

    /// <summary>The coefficients below which a calibration does not count.</summary>
    public long CalibratesFrom { get; set; }

    /// <summary>The factor between residual and error, if another load on the same meshes has told it.</summary>
    public double? KnownFactor { get; init; }

    /// <summary>Makes the data accurate enough for the iterate after one. Nothing else may use the problem meanwhile.</summary>
    public void RefineDataAfter(IReadOnlyList<ErrorEstimate> steps)
    {
        ErrorEstimate last = steps[^1];
        int version = problem.Version;
        double error = data.Error;
        data.MayCancel = last.LoadNoise > 0 && last.Norm <= error;

        // On a coarse mesh, the neighbourhoods of singularities may touch every leaf, and leave no size.
        double size = last.Size > 0 ? last.Size : last.Norm;
        data.Refine(Math.Max(control.Tolerance.Target(size), Math.Min(last.Total, size) / 2), last.Oscillation);

        // A step may gain decades. Data that then dominated its estimate would not matter for the verdict, but blur it.
        double fall = steps.Count > 1 ? Math.Min(1, last.Residual / steps[^2].Residual) : 1;
        data.Polish(Math.Max(fall * last.Residual / 2, last.Noise));
        dataChange = version == problem.Version ? 0 : error;
    }

    /// <summary>Does the part of an estimate that needs no iterate, and so may run while that is computed.</summary>
    public void Prepare(ISpace space)
    {
        IEnrichment enrichment = space.Enrich();
        MeshProblem? bound = null;

        // Planning a section touches no form and no load.
        problem.Tiling.Workers.Both(
            enrichment.Mesh.Count, () => _ = enrichment.Section, () => bound = problem.On(enrichment.Mesh));
        prepared = (space, enrichment, bound!);
    }

    /// <summary>The parts of an iterate's error, and where it lies. The indicators last until the next call.</summary>
    /// <param name="u">The iterate.</param>
    /// <param name="gain">The fall of the squared error since the last iterate, if known better than from their energies.</param>
    /// <param name="earlier">The estimates of the iterates before it.</param>
    public (ErrorEstimate Estimate, ErrorIndicators Indicators) Estimate(
        Iterate u, double? gain, IReadOnlyList<ErrorEstimate> earlier)
    {
        if (prepared?.Space != u.Space)
            Prepare(u.Space);
        (_, IEnrichment enrichment, MeshProblem finer) = prepared!.Value;
        prepared = null;

        double energy = pass.Run(finer, enrichment.Section, u.Vector, residual);
        double? beyond = enrichment.Complete(finer.Operator, finer.Load, u.Vector, residual);
        data.CoefficientError = pass.QuadratureError;
        double oscillation = pass.Oscillation, norm = pass.Norm;
        double amplification = Math.Max(1, guard?.Amplification ?? 1);
        double noise = Noise(u, norm, amplification);

        (double rho, TileVector shares) = residualNorm.Measure(enrichment, finer.Norm, residual, noise);
        double gained = gain ?? RiseOfEnergy(energy, earlier);
        Calibration calibration = KnownFactor is double factor
            ? new(factor, IsKnown: true)
            : Calibration.Of(earlier, rho, gained);
        double magnification = guard?.Magnification(enrichment, finer) ?? 1;
        double Whole(double seen) => magnification * Discretisation(seen, oscillation) + (guard?.Defect ?? 0);
        double cautious = Math.Max(calibration.Factor, calibration.IsKnown ? 1 : UncalibratedFactor);
        double discretisation = Whole(frame.Traits.Safety * cautious * rho);

        double target = control.Tolerance.Target(pass.Size), rest = data.Error + noise;
        bool isTrusted = (calibration.IsKnown && u.Space.Count >= CalibratesFrom)
            || StoppingRule.NeedsNoCalibration(discretisation + rest, noise, target, earlier.Count);
        bool isFast = earlier.Count > 0 && FastFall * rho <= earlier[^1].Residual;
        double measured = (isFast ? SafetyIfFast : Safety) * calibration.Factor * rho;
        if (isTrusted && Whole(measured) + rest <= target)
        {
            // This step may be the last, so it is worth a closer look.
            bool isSaturated = isFast && beyond is not null;
            double factorOfRho = isSaturated ? SafetyOfLocalProblems : frame.Traits.Safety * Math.Max(1, calibration.Factor);
            double closer = SaturationFactor * ErrorIn(enrichment, finer, calibration.Factor, noise) ?? factorOfRho * rho;
            discretisation = Whole(Math.Max(measured, closer));

            // Local problems overrate a smooth error under strong terms of lower order. C shows that, but decides no verdict.
            double lowered = closer * Math.Clamp(DriftBelowOne * calibration.Factor, LeastFactor, 1);
            if (beyond is not null && problem.Form.HasLowerOrderTerms && discretisation + rest <= target)
                discretisation = Whole(Math.Max(measured, lowered));
        }

        var estimate = new ErrorEstimate
        {
            Coefficients = u.Space.Count,
            Norm = norm,
            Size = pass.Size,
            Energy = energy,
            EnergyOffset = pass.EnergyOffset,
            Factor = Math.Max(1, calibration.Factor),
            Gain = gained,
            IsGainCheckable = gain is not null && hasOneEnergy,
            Residual = rho,
            Unsolved = beyond is double square ? Math.Sqrt(Math.Max(0, rho * rho - frame.Traits.Anisotropy * square)) : 0,
            Oscillation = oscillation,
            Misfit = pass.Misfit,
            Discretisation = discretisation,
            IsCalibrated = isTrusted,
            QuadratureError = data.Error,
            DataChange = dataChange,
            DataObstacle = data.Obstacle,
            WorstData = data.Obstacle is null ? null : data.Worst(),
            Noise = noise,
            LoadNoise = problem.Load.Volume.Noise,
            Amplification = amplification,
            IsSingular = guard?.IsSingular ?? false,
        };
        if (estimate.Total < SmallestError && norm < SmallestNorm && residual.Values.ContainsAnyExcept(0))
            throw new ProblemException("the solution's energy underflows double precision: rescale the domain or the load");
        var indicators = new ErrorIndicators(enrichment, residual, shares, pass.Oscillations, guard?.Unresolved, problem.Version);
        return (estimate, indicators);
    }

    private static double RiseOfEnergy(double energy, IReadOnlyList<ErrorEstimate> earlier) =>
        earlier.Count == 0 ? 0 : Math.Max(0, energy - earlier[^1].Energy - EnergyRoundOff * Math.Abs(energy));

    /// <summary>
    /// The error's part in an enrichment, or null if that cannot be solved in or would tell no more than the residual's norm. It
    /// would not where u = 0 is built into the frame, or where that norm has come from an iteration already.
    /// </summary>
    private double? ErrorIn(IEnrichment enrichment, MeshProblem finer, double factor, double noise)
    {
        bool isSharp = problem.Boundary.IsBuiltIn || frame.Traits.Anisotropy > AnisotropyWorthIterating;
        if (isSharp || enrichment.Span() is not ISpace span)
            return null;
        bool isConvected = !problem.Form.IsSymmetric && !problem.MayLoseCoercivity && factor < ConvectedFactor;
        return isConvected
            ? residualNorm.SolveForError(span, finer, residual, new Goal(ErrorLeftOver * factor, noise))
            : residualNorm.Sharpen(span, finer.Norm, residual, noise);
    }

    private double Discretisation(double seen, double oscillation)
    {
        double margin = 1 + MarginPerDecadeOfContrast * Math.Log10(frame.Traits.UnfittedContrast);
        return margin * double.Hypot(frame.Traits.BarrierMargin * seen, OscillationWeight * oscillation);
    }

    /// <summary>A constant has no norm, but the elements that make it up have, and so has their round-off.</summary>
    private double Noise(Iterate u, double norm, double amplification)
    {
        double cancelled = u.Space.Magnitude(u.Vector) - OrdinaryCancellation * norm;
        return RoundOff * Math.Max(amplification * norm, cancelled) + problem.Load.Volume.Noise;
    }
}
