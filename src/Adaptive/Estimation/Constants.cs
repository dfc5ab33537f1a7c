namespace Frames.Adaptive;

/// <summary>
/// The constants of the error estimator and the stopping rule. <b>Derived</b> ones follow from the argument given.
/// <b>Fitted</b> ones were chosen on test problems, and a new kind of problem may prove them wrong.
/// </summary>
internal static class Constants
{
    // The factor C in error ≈ C · residual.

    /// <summary>Fitted. Covers the drift of C between the steps that measured it and the present one.</summary>
    public const double Safety = 1.4;

    /// <summary>Fitted. The same once a step has lowered the residual so many times, which no singularity allows.</summary>
    public const double SafetyIfFast = 1.1, FastFall = 4;

    /// <summary>Fitted. A norm from local problems then equals the error, to within this factor.</summary>
    public const double SafetyOfLocalProblems = 1.3;

    /// <summary>Fitted. A C below 1 may have grown so many times in one step, and is believed down to this value.</summary>
    public const double DriftBelowOne = 3, LeastFactor = 0.5;

    /// <summary>
    /// Derived. One halving of the mesh removes the share 1 − 2^−2s of the squared error at a singularity r^s, so this factor on
    /// the error's part in the enrichment covers s ≥ 0.4. Stronger ones are left to C.
    /// </summary>
    public const double SaturationFactor = 1.55;

    /// <summary>Fitted. So many steps of conjugate gradients find that part to a tenth.</summary>
    public const int SharpeningSteps = 3;

    /// <summary>Fitted. Below this C, convection swells the residual. The error is then solved for, to this share.</summary>
    public const double ConvectedFactor = 0.7, ErrorLeftOver = 0.1;

    /// <summary>Fitted. Stands in for C in the first steps, which are never taken as converged.</summary>
    public const double UncalibratedFactor = 4;

    /// <summary>
    /// Fitted. Two residuals tell C only if they differ by this factor; it divides by their squares' difference.
    /// </summary>
    public const double MeasurableFall = 1.2;

    /// <summary>Fitted. C is known once the residual has fallen by this factor, over at least two steps.</summary>
    public const double CalibratingFall = 2;

    /// <summary>
    /// Fitted, on random layers in 1D. The estimate grows by this share for each decade of contrast at a jump that the elements
    /// cannot follow: those across it take their scale from its stiff side, and show little of the error on the other.
    /// </summary>
    public const double MarginPerDecadeOfContrast = 0.6;

    /// <summary>Derived. Up to this anisotropy κ, the bound √κ · residual is as sharp as iterating on it would be.</summary>
    public const double AnisotropyWorthIterating = 2;

    /// <summary>
    /// Derived. Iterating until the bound on the rest is this share of the square overstates the norm by a fifth at most.
    /// </summary>
    public const double UnresolvedShare = 0.44;

    // The data.

    /// <summary>Fitted. The weight of the data oscillation, whose own constants are only of the right size.</summary>
    public const double OscillationWeight = 2;

    /// <summary>Fitted. The share of the error that the source's piecewise polynomial may cause.</summary>
    public const double SourceShare = 0.05;

    /// <summary>
    /// Fitted. The same for the coefficients and the boundary data. They count in L², where a curved jump is dear.
    /// </summary>
    public const double CoefficientShare = 0.25;

    /// <summary>Fitted. Their refinement aims this far below that share, so that it lasts for a step.</summary>
    public const double CoefficientHeadroom = 0.7;

    /// <summary>
    /// Fitted. It lowers an error to no less than this share a step, since it cannot tell which of the data is to blame.
    /// </summary>
    public const double LargestDataStep = 0.25;

    /// <summary>Fitted. Data with a smaller relative error are refined only if no others can be.</summary>
    public const double AccurateData = 1e-9;

    /// <summary>
    /// Fitted. The bounds on the cells of one piecewise polynomial; between them, four for a tile's worth of coefficients.
    /// </summary>
    public const int FewestCells = 20_000, MostCells = 2_000_000;

    /// <summary>Fitted. The cells for a force that may be a gradient: no accuracy could prove it one.</summary>
    public const int CellsForGradient = 8000;

    // Round-off.

    /// <summary>
    /// Fitted. The error, relative to the solution, below which a residual is noise: some thousands of roundings.
    /// </summary>
    public const double RoundOff = 1e-12;

    /// <summary>Fitted. An iterate's parts may be this many times its norm before their cancellation adds to that.</summary>
    public const double OrdinaryCancellation = 10;

    /// <summary>Derived. The relative error of a compensated sum of energies, which are rounded products.</summary>
    public const double EnergyRoundOff = 1e-15;

    /// <summary>Derived. Squares of errors and norms below these come near the least normal double, 2e-308.</summary>
    public const double SmallestError = 1e-140, SmallestNorm = 1e-120;

    // Spoiled steps.

    /// <summary>Fitted. The share by which the gain that an iteration claims may differ from the rise of the energy.</summary>
    public const double GainMismatch = 0.1;

    /// <summary>Fitted. The relative error of the energy after a long iteration.</summary>
    public const double EnergyNoise = 1e-11;

    /// <summary>Derived. An error δ in the data moves an energy by up to 2δ‖u‖, and two energies are compared.</summary>
    public const double EnergyPerDataError = 4;

    /// <summary>Fitted. Near the noise, a residual that is so many times the last estimate comes from the noise.</summary>
    public const double ImplausibleGrowth = 100;

    /// <summary>
    /// Fitted. How many times the noise counts as near it; and noise that many times the best estimate has run away.
    /// </summary>
    public const double NoiseRange = 1e6;

    // Stopping.

    /// <summary>
    /// Fitted. A solve that leaves more than this share of the error would make the mesh follow its own traces.
    /// </summary>
    public const double UnsolvedShare = 0.45;

    /// <summary>
    /// Fitted. An estimate of at most so many times the noise needs no calibration: the solution is in the space.
    /// </summary>
    public const double ExactWithinNoise = 300;

    /// <summary>Fitted. Nor does one that is so many times below the target, after so many steps.</summary>
    public const int FarBelowTarget = 30, StepsOfDoubt = 3;

    /// <summary>Fitted. The same for a fluid at rest under a gradient, whose noise is known more closely.</summary>
    public const double AtRestWithinNoise = 8;

    /// <summary>
    /// Fitted. How many times the noise may be left of a force's own error, once round-off ends its refinement.
    /// </summary>
    public const double ForceWithinNoise = 100;

    /// <summary>Fitted. Beyond this amplification the noise is too large for a norm near it to be taken for zero.</summary>
    public const double NearlySingular = 1e6;

    /// <summary>Fitted. A step makes progress if it lowers the best estimate so far to this share.</summary>
    public const double ProgressShare = 0.9;

    /// <summary>Fitted. So many steps without progress end the run. Slow singularities gain a few percent a step.</summary>
    public const int Patience = 60;

    /// <summary>Fitted. So many steps without progress end it, if the best estimate is within so many times the noise.</summary>
    public const int PatienceNearNoise = 3, StalledWithinNoise = 1000;

    /// <summary>Fitted. The coefficients to spend on a better result once the data put the tolerance out of reach.</summary>
    public const int ModestSize = 50_000;
}
