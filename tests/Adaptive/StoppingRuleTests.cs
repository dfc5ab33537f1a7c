using Frames.Adaptive;
using static Frames.Adaptive.SolverStatus;

namespace Frames.Tests.Adaptive;

/// <summary>The stopping rule and the calibration, on made-up estimates.</summary>
public class StoppingRuleTests
{
    private static readonly Tolerance Loose = new(Relative: 1e-3, Absolute: 0), Unreachable = new(Relative: 1e-15, Absolute: 0);

    /// <summary>A function whose norm is round-off, such as a constant.</summary>
    private static readonly ErrorEstimate Flat = Step(1e-11) with { Norm = 1e-13, IsCalibrated = false };

    /// <summary>Data that are far too coarse for <see cref="Loose"/>, and cannot be refined.</summary>
    private static readonly ErrorEstimate Blocked = Step(0.01) with { QuadratureError = 0.1, DataObstacle = CoefficientLimit };

    [TestCase(0.1, 0, 0.18, Converged)]
    [TestCase(0.1, 0, 0.19, null)]
    [TestCase(0, 0.1, 0.09, Converged)]
    [TestCase(0, 0.1, 0.11, null)]
    [TestCase(0.01, 0.1, 0.09, Converged)]
    [TestCase(0.1, 0.01, 0.18, Converged)]
    [TestCase(0.1, 0.1, 0.19, null)]
    public void EitherBoundIsEnoughAndTheNormMayBeTooLargeByTheError(
        double relative, double absolute, double error, SolverStatus? status) =>
        Assert.That(StoppingRule.Decide([Step(error) with { Norm = 2 }], new(relative, absolute)), Is.EqualTo(status));

    [Test]
    public void EveryPartOfTheErrorCounts()
    {
        ErrorEstimate step = Step(6e-4);
        Assert.That(Decide(step), Is.EqualTo(Converged));
        Assert.That(Decide(step with { QuadratureError = 5e-4 }), Is.Null);
        Assert.That(Decide(step with { Noise = 5e-4 }), Is.Null);
    }

    [Test]
    public void WithoutCalibrationOnlyRoundOffIsBelieved()
    {
        Assert.That(Decide(Step(1e-6) with { IsCalibrated = false }), Is.Null);
        Assert.That(Decide(Step(1e-10) with { IsCalibrated = false }), Is.EqualTo(Converged));

        ErrorEstimate atNoise = Step(1e-13) with { IsCalibrated = false, QuadratureError = 1e-6 };
        Assert.That(Decide(atNoise), Is.EqualTo(Converged));
        Assert.That(Decide(atNoise with { Oscillation = 1e-8 }), Is.Null);
        Assert.That(Decide(atNoise with { Amplification = 1e3 }), Is.Null);
    }

    [Test]
    public void ANormOfZeroMeetsARelativeToleranceOnly()
    {
        Assert.That(Decide(Flat), Is.EqualTo(Converged));
        Assert.That(StoppingRule.Decide([Flat], new(Relative: 0, Absolute: 1e-14)), Is.Null);
        Assert.That(Decide(Flat with { Norm = 1e-10 }), Is.Null, "the norm stands out from the error");
        Assert.That(Decide(Flat with { Discretisation = 1e-8 }), Is.Null, "the error stands out from the noise");
        Assert.That(Decide(Flat with { Amplification = 1e7 }), Is.Null, "the noise is that of a resonance");
    }

    [Test]
    public void AFluidIsAtRestOnlyCloseToTheNoiseOfItsLoad()
    {
        ErrorEstimate fluid = Flat with { LoadNoise = Flat.Noise }, still = fluid with { Discretisation = 3e-12 };
        Assert.That(Decide(fluid), Is.Null);
        Assert.That(Decide(still), Is.EqualTo(Converged));
        Assert.That(Decide(still with { QuadratureError = 5e-11 }), Is.Null);
        Assert.That(Decide(still with { QuadratureError = 5e-11, DataObstacle = RoundOff }), Is.EqualTo(Converged));
        Assert.That(Decide(still with { QuadratureError = 5e-9, DataObstacle = RoundOff }), Is.EqualTo(RoundOff));
    }

    [Test]
    public void DataThatCannotBeRefinedEndTheRunOnceNoBetterResultIsCheap([Values(CoefficientLimit, RoundOff)] SolverStatus why)
    {
        ErrorEstimate step = Blocked with { DataObstacle = why };
        Assert.That(Decide(step), Is.EqualTo(why));
        Assert.That(Decide(step with { DataObstacle = null }), Is.Null);
        Assert.That(Decide(step with { Discretisation = 0.2 }), Is.Null);
        Assert.That(Decide(step with { Discretisation = 0.2, Coefficients = 1_000_000 }), Is.EqualTo(why));
        Assert.That(Decide(step with { QuadratureError = 1e-4, Coefficients = 1_000_000 }), Is.Null, "the target is in reach");
    }

    [Test]
    public void AResidualAtTheNoiseEndsTheRunUnlessTheDataCanImprove()
    {
        Assert.That(StoppingRule.Decide([Step(1e-13)], Unreachable), Is.EqualTo(RoundOff));
        Assert.That(StoppingRule.Decide([Step(1e-13) with { QuadratureError = 1e-9 }], Unreachable), Is.Null);
    }

    [TestCase(1e-10, Constants.PatienceNearNoise, RoundOff)]
    [TestCase(1e-2, Constants.Patience, Stalled)]
    public void PatienceRunsOutAndProgressRestoresIt(double error, int patience, SolverStatus status)
    {
        ErrorEstimate[] level = [.. Enumerable.Repeat(Step(error), 1 + patience)];
        Assert.That(StoppingRule.Decide(level, Unreachable), Is.Null);
        Assert.That(StoppingRule.Decide([.. level, Step(0.95 * error)], Unreachable), Is.EqualTo(status));
        Assert.That(StoppingRule.Decide([.. level, Step(0.8 * error)], Unreachable), Is.Null);
    }

    [Test]
    public void OnePercentAStepIsNoStall() => Assert.That(
        StoppingRule.Decide([.. Enumerable.Range(0, 300).Select(i => Step(Math.Pow(0.99, i)))], Loose), Is.Null);

    /// <summary>Each line has the reasons of the one before, and a stronger one.</summary>
    [Test]
    public void TheOrderOfPrecedence([Values(TimeLimit, Cancelled)] SolverStatus interruption)
    {
        ErrorEstimate[] stalled = [.. Enumerable.Repeat(Step(1e-4), 100)];
        ErrorEstimate good = Step(1e-4) with { DataObstacle = CoefficientLimit }, singular = good with { IsSingular = true };
        SolverStatus? After(ErrorEstimate last, SolverStatus? outside) => StoppingRule.Decide([.. stalled, last], Loose, outside);

        Assert.That(After(Step(0.01), null), Is.EqualTo(Stalled));
        Assert.That(After(Blocked, null), Is.EqualTo(CoefficientLimit));
        Assert.That(After(Blocked, interruption), Is.EqualTo(interruption));
        Assert.That(After(good, interruption), Is.EqualTo(Converged));
        Assert.That(After(singular, null), Is.EqualTo(RoundOff));
        Assert.That(After(singular, interruption), Is.EqualTo(interruption));
    }

    [Test]
    public void NothingConvergesAboveTheTargetUnlessItsNormIsRoundOff()
    {
        var random = new Random(1);
        double Size() => random.Next(6) == 0 ? 0 : Math.Pow(10, -14 * random.NextDouble());
        ErrorEstimate Any() => new()
        {
            Coefficients = random.Next(100_000),
            Norm = Size(),
            Residual = Size(),
            Oscillation = Size(),
            Discretisation = Size(),
            QuadratureError = Size(),
            Noise = Size(),
            LoadNoise = Size(),
            IsCalibrated = random.Next(2) == 0,
            IsSingular = random.Next(10) == 0,
            Amplification = Math.Pow(10, random.Next(9)),
            DataObstacle = new SolverStatus?[] { null, RoundOff, CoefficientLimit }[random.Next(3)],
        };

        (int met, int zero) = (0, 0);
        for (int trial = 0; trial < 20_000; trial++)
        {
            (ErrorEstimate last, Tolerance tolerance) = (Any(), new(Size(), Size()));
            if (StoppingRule.Decide([Any(), last], tolerance, random.Next(2) == 0 ? null : TimeLimit) != Converged)
                continue;
            double error = last.Discretisation + last.QuadratureError + last.Noise;
            bool isMet = error <= Math.Max(tolerance.Absolute, tolerance.Relative * (last.Norm - error));
            bool isZero = tolerance.Relative > 0 && last.Norm <= error && error <= 300 * last.Noise;
            Assert.That(!last.IsSingular && (isMet || isZero), $"{last} for {tolerance}");
            (met, zero) = isMet ? (met + 1, zero) : (met, zero + 1);
        }

        Assert.That(new[] { met, zero }, Is.All.GreaterThan(100), "both ways to converge must have been tried");
    }

    [Test]
    public void AResidualThatIsNoNumberSpoilsAnyStepButTheFirst([Values(double.NaN, double.PositiveInfinity)] double residual)
    {
        Assert.That(StoppingRule.IsSpoiled([Step(0.1)], Step(residual)));
        Assert.That(StoppingRule.IsSpoiled([], Step(residual)), Is.False);
    }

    [TestCase(1e-10, 1e-6, 0, true)]
    [TestCase(1e-10, 1e-9, 0, false)]
    [TestCase(1e-10, 1e-6, 1e-6, false)]
    [TestCase(1e-4, 1, 0, false)]
    public void AJumpSpoilsAStepOnlyNearTheNoiseAndWithTheSameData(double before, double after, double change, bool isSpoiled) =>
        Assert.That(StoppingRule.IsSpoiled([Step(before)], Step(after) with { DataChange = change }), Is.EqualTo(isSpoiled));

    [TestCase(1e-3, false)]
    [TestCase(1, true)]
    public void NoiseFarAboveTheBestEstimateHasRunAway(double noise, bool isSpoiled) =>
        Assert.That(StoppingRule.IsSpoiled([Step(1e-8), Step(0.1)], Step(0.1) with { Noise = noise }), Is.EqualTo(isSpoiled));

    [TestCase(0.0105, false)]
    [TestCase(0.0095, false)]
    [TestCase(0.013, true)]
    [TestCase(0.007, true)]
    [TestCase(-0.01, true)]
    public void TheEnergyMustRiseByTheGainClaimed(double rise, bool isSpoiled)
    {
        ErrorEstimate last = Step(0.2) with { Energy = 1 };
        ErrorEstimate next = Step(0.1) with { Energy = 1 + rise, Gain = 0.01, IsGainCheckable = true };
        Assert.That(StoppingRule.IsSpoiled([last], next), Is.EqualTo(isSpoiled));
        Assert.That(StoppingRule.IsSpoiled([last], next with { IsGainCheckable = false }), Is.False);
        Assert.That(StoppingRule.IsSpoiled([last], next with { DataChange = 0.01 }), Is.False);
        Assert.That(StoppingRule.IsSpoiled([last], next with { Oscillation = 0.01 }), Is.False);
    }

    [Test]
    public void CalibrationFindsAConstantFactor([Values(0.5, 2.5, 30)] double factor)
    {
        Calibration calibration = Calibrate([.. Enumerable.Range(0, 12).Select(i => (Math.Pow(0.9, i), factor))]);
        Assert.That(calibration.IsKnown);
        Assert.That(calibration.Factor, Is.EqualTo(factor).Within(1e-12));
    }

    [Test]
    public void CalibrationNeedsTheResidualHalvedOverTwoSteps()
    {
        Assert.That(Calibrate((1, 2)).IsKnown, Is.False);
        Assert.That(Calibrate((1, 2), (0.01, 2)).IsKnown, Is.False);
        Assert.That(Calibrate((1, 2), (0.8, 2), (0.6, 2)).IsKnown, Is.False);
        Assert.That(Calibrate((1, 2), (0.8, 2), (0.5, 2)).IsKnown);
        Assert.That(Calibrate((1, 9), (0.6, 9)).Factor, Is.EqualTo(9).Within(1e-12), "a larger factor counts at once");
    }

    [Test]
    public void CalibrationForgetsOldStepsAndTakesTheLargestOfTheRecent()
    {
        Assert.That(Calibrate((2, 50), (1, 2), (0.7, 2), (0.4, 2)).Factor, Is.EqualTo(2).Within(1e-12));

        // The errors are 4, 3 and 1, so the last step gives C² = 8 / (9/16 − 1/4), and both together only 20.
        Assert.That(Calibrate((1, 4), (0.75, 4), (0.5, 2)).Factor, Is.EqualTo(Math.Sqrt(25.6)).Within(1e-12));

        // Nearly equal residuals would give C² = 270.
        Assert.That(Calibrate((1, 2), (0.501, 2.25), (0.5, 2)).Factor, Is.EqualTo(2).Within(1e-12));
    }

    private static ErrorEstimate Step(double error) =>
        new() { Coefficients = 1000, Norm = 1, Residual = error, Discretisation = error, IsCalibrated = true, Noise = 1e-12 };

    private static SolverStatus? Decide(ErrorEstimate step) => StoppingRule.Decide([step], Loose);

    /// <summary>The calibration at the last of some steps, whose true errors are their residuals times their factors.</summary>
    private static Calibration Calibrate(params (double Residual, double Factor)[] run)
    {
        double Square(int i) => Math.Pow(run[i].Residual * run[i].Factor, 2);
        ErrorEstimate[] steps =
            [.. run.Select((step, i) => Step(step.Residual) with { Gain = i == 0 ? 0 : Square(i - 1) - Square(i) })];
        return Calibration.Of(steps[..^1], steps[^1].Residual, steps[^1].Gain);
    }
}
