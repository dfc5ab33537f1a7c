using Frames.Adaptive;

namespace Frames.Problems;

/// <summary>The adaptive scheme.</summary>
public enum Method
{
    /// <summary>Conjugate gradients on a growing set of elements: the fastest.</summary>
    Auto,

    /// <summary>The steepest descent scheme SOLVE.</summary>
    SteepestDescent,

    /// <summary>The damped Richardson scheme CDD2SOLVE.</summary>
    Richardson,

    /// <summary>Stevenson's Richardson scheme.</summary>
    RichardsonStevenson,

    /// <summary>The alternating Schwarz method, one patch at a time.</summary>
    Schwarz,

    /// <summary>Every element up to a level, as a baseline.</summary>
    Uniform,

    /// <summary>The fixed-point scheme FIXPT, for Navier–Stokes flow at low Reynolds numbers.</summary>
    FixedPoint,
}

/// <summary>The functions that make up the frame.</summary>
public enum Basis
{
    /// <summary>The program's choice for the method.</summary>
    Auto,

    /// <summary>The plain union of Primbs wavelet bases.</summary>
    Primbs,

    /// <summary>The plain union of Dahmen–Schneider wavelet bases.</summary>
    DahmenSchneider,

    /// <summary>Wavelets of short support together with the generators of every level.</summary>
    ShortSupport,

    /// <summary>The B-splines of every level, without wavelets.</summary>
    BSplines,

    /// <summary>Polynomials on tiles that are cut along one axis at a time: for 3D, thin layers and high contrast.</summary>
    Polynomials,
}

/// <summary>How accurately, by which scheme and within which limits to solve. What is left out, the program chooses.</summary>
public sealed record SolverOptions
{
    /// <summary>The energy-norm error relative to the solution's energy norm: 1e-4 if neither tolerance is given.</summary>
    public double? Tolerance { get; init; }

    /// <summary>The energy-norm error. Given both tolerances, meeting either ends the solve.</summary>
    public double? AbsoluteTolerance { get; init; }

    /// <summary>The adaptive scheme.</summary>
    public Method Method { get; init; }

    /// <summary>One of the papers' schemes, with constants of your choice. It implies its <see cref="Method"/>.</summary>
    public Scheme? Constants { get; init; }

    /// <summary>The functions that make up the frame.</summary>
    public Basis Basis { get; init; }

    /// <summary>The order d, one more than the degree. Given without a basis, it asks for splines.</summary>
    public int? Order { get; init; }

    /// <summary>The number d̃ of vanishing moments of the wavelets.</summary>
    public int? Moments { get; init; }

    /// <summary>
    /// An earlier solution to start from, whose basis and order then are the defaults. It is passed over by the papers'
    /// schemes, and if its domain, its basis or the lines on which its data jump give it other elements.
    /// </summary>
    public Solution? Start { get; init; }

    /// <summary>The most threads to use. The result does not depend on it.</summary>
    public int? Threads { get; init; }

    /// <summary>The most wall time to spend, set-up and true errors included. Winding up takes a moment more.</summary>
    public double? MaxSeconds { get; init; }

    /// <summary>The most active elements to use.</summary>
    public long? MaxCoefficients { get; init; }

    /// <summary>Whether the polynomials here were the program's choice, which it may take back.</summary>
    internal bool HasChosenPolynomials { get; init; }
}
