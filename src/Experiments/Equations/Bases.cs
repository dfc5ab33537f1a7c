using Frames.Problems;

namespace Frames.Experiments;

/// <summary>The two families of wavelets at the same order and moments, under both schemes.</summary>
internal sealed class Bases(string name, Example example, double tolerance)
    : Experiment(name, $"{example.Title}: Primbs against Dahmen–Schneider")
{
    public override Report Perform(Laboratory laboratory)
    {
        Run Solve(Basis basis, Method method) => laboratory.Solve(
            $"{Names.Of(method)}, {Names.Of(basis)}",
            example,
            new SolverOptions { Method = method, Basis = basis, Order = 3, Moments = 3, Tolerance = tolerance });
        Run primbs = Solve(Basis.Primbs, Method.SteepestDescent), other = Solve(Basis.DahmenSchneider, Method.SteepestDescent);
        Run[] runs = [primbs, other, Solve(Basis.Primbs, Method.Richardson), Solve(Basis.DahmenSchneider, Method.Richardson)];

        // Only for the interval do the papers put a figure on the gain in time.
        Finding time = example == Example.Interval
            ? Judge.Cheaper(Origin.Paper, "Primbs needs about a tenth of the time (a fifth would count).",
                primbs, other, Cost.Time, 0.2)
            : Judge.Cheaper(Origin.Paper, "Primbs needs less time.", primbs, other, Cost.Time);
        string title = $"{example.Title}, bases (3, 3)";
        return new Report($"{example.Path} with quadratic splines and three vanishing moments. The families differ only near "
            + "the ends of a patch, and the papers' choice of boundary wavelets is not known: these are the ones of Frames.")
        {
            Findings =
            [
                Judge.Reaches(Origin.Paper, $"Both families reach rate {primbs.Theory}.", runs.Against(Cost.Unknowns)),
                Judge.Cheaper(Origin.Paper, "Primbs needs fewer unknowns.", primbs, other, Cost.Unknowns),
                time,
            ],
            Exhibits =
            [
                Exhibits.Convergence("unknowns", title, Cost.Unknowns, runs),
                Exhibits.Convergence("time", title, Cost.Time, runs),
            ],
            Runs = runs,
        };
    }
}
