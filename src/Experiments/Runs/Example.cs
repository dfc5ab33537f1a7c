using Frames.Plots;
using Frames.Problems;

namespace Frames.Experiments;

/// <summary>A problem file from <c>examples/</c>, which the program carries with it.</summary>
/// <param name="name">The file's name without its extension.</param>
/// <param name="title">What plots call it.</param>
/// <param name="energy">A reference value for a(u, u), if the file has no exact solution.</param>
internal sealed class Example(string name, string title, double? energy = null)
{
    public static Example Interval { get; } = new("interval", "Problem A");

    public static Example Corner { get; } = new("lshape-corner", "Problem B");

    public static Example PlateCorner { get; } = new("plate-corner", "Problem C, the clamped plate");

    public static Example Membrane { get; } = new("lshape", "Membrane with f = 1", energy: 0.2140758026865);

    public static Example Plate { get; } = new("lshape-plate", "Clamped plate with f = 1", energy: 3.57857007e-3);

    public string Path => $"examples/{name}.toml";

    public string Title => title;

    public double? Energy => energy;

    /// <summary>A sentence on where its true errors come from.</summary>
    public string ErrorSource => energy is null
        ? "Errors are taken against its exact solution."
        : $"There is no exact solution, so the error is the root of what the energy lacks of the reference value {energy}.";

    public ProblemFile File => field ??= ProblemFile.Parse(EmbeddedText.Read(typeof(Example).Assembly, Path));

    public Problem Problem => File.Problem;

    /// <summary>The rate (d − t)/n of the best approximation by N elements of order d, for an equation of order 2t.</summary>
    public Rate BestRate(int order) =>
        new((order - (Problem.Equation == Equation.Poisson ? 1.0 : 2)) / Problem.Domain.Dimension);
}
