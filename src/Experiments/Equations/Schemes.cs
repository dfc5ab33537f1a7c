using Frames.Adaptive;
using Frames.Problems;

namespace Frames.Experiments;

/// <summary>The four schemes on one problem, with the basis that the papers use for it.</summary>
internal sealed class Schemes(string name, Example example, int order, int moments, double tolerance)
    : Experiment(name, $"{example.Title}: the schemes")
{
    /// <summary>The papers' poor step over their best. Steps depend on the scaling, so only the ratio carries over.</summary>
    private const double PoorShare = 0.2 / 0.52;

    public override Report Perform(Laboratory laboratory)
    {
        var options = new SolverOptions
        {
            Basis = Basis.DahmenSchneider,
            Order = order,
            Moments = moments,
            Tolerance = tolerance,
        };
        Run Solve(Method method) => laboratory.Solve(Names.Of(method), example, options with { Method = method });
        Run descent = Solve(Method.SteepestDescent), richardson = Solve(Method.Richardson);
        Run stevenson = Solve(Method.RichardsonStevenson), schwarz = Solve(Method.Schwarz);
        Run[] runs = [descent, richardson, stevenson, schwarz];

        SpectralBounds spectrum = example.Problem.Discretise(options).Spectrum;
        double best = 2 / (spectrum.Upper + spectrum.Lower), alpha = PoorShare * best;
        Run poor = laboratory.Solve(
            "Richardson, poor step", example, options with { Constants = new Richardson { Alpha = alpha } });

        // The papers report times and the poor step for the interval alone.
        Origin interval = example == Example.Interval ? Origin.Paper : Origin.Conjecture;
        string title = $"{example.Title}, {Names.OfBasis(options)}", rate = $"rate {descent.Theory}";
        return new Report($"{example.Path} with {Names.OfBasis(options)} wavelets, by each of the four schemes. "
            + $"Richardson's best step is α = {best:g2}. "
            + $"The poor one, α = {alpha:g2}, is to it as the papers' 0.2 is to their 0.52.")
        {
            Findings =
            [
                Judge.Reaches(Origin.Paper, $"Steepest descent and Richardson reach {rate} against unknowns.",
                    descent.Against(Cost.Unknowns), richardson.Against(Cost.Unknowns)),
                Judge.Reaches(interval, $"Both reach {rate} against time too.",
                    descent.Against(Cost.Time), richardson.Against(Cost.Time)),
                Judge.Cheaper(interval, "With a poor step, Richardson loses to steepest descent.", descent, poor, Cost.Time),
                Judge.Reaches(Origin.Theory, $"Stevenson's scheme reaches {rate}.", stevenson.Against(Cost.Unknowns)),
                Judge.Reaches(Origin.Conjecture, $"Alternating Schwarz reaches {rate}.", schwarz.Against(Cost.Unknowns)),
            ],
            Exhibits =
            [
                Exhibits.Convergence("unknowns", title, Cost.Unknowns, runs),
                Exhibits.Convergence("time", title, Cost.Time, runs),
                Exhibits.Convergence("poor-step-unknowns", title, Cost.Unknowns, descent, richardson, poor),
                Exhibits.Convergence("poor-step-time", title, Cost.Time, descent, richardson, poor),
            ],
            Runs = [.. runs, poor],
        };
    }
}
