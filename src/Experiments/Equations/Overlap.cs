using Frames.Plots;
using Frames.Problems;

namespace Frames.Experiments;

/// <summary>How often a scheme pays twice for one function, where the two patches of the L-shape overlap.</summary>
internal sealed class Overlap(double tolerance) : Experiment("lshape-overlap", "Problem B: the elements in the overlap")
{
    public override Report Perform(Laboratory laboratory)
    {
        var options = new SolverOptions { Basis = Basis.Primbs, Order = 3, Moments = 3, Tolerance = tolerance };
        Census Solve(Method method) => new(laboratory.Solve(Names.Of(method), Example.Corner, options with { Method = method }));
        Census descent = Solve(Method.SteepestDescent), schwarz = Solve(Method.Schwarz);

        return new Report($"{Example.Corner.Path} with {Names.OfBasis(options)} wavelets. The patches' grids match, "
            + "so both offer the functions whose support lies inside the overlap, clear of its sides. "
            + "Those that are active in both patches are twins.")
        {
            Findings =
            [
                new(Origin.Paper, "Steepest descent activates nearly the same elements twice (three in four would count).",
                    descent.ToString(), descent.Inside == 0 ? null : descent.Twins.Length >= 0.75 * descent.Inside),
                new(Origin.Conjecture, "Alternating Schwarz does not (one in four at most).",
                    schwarz.ToString(), schwarz.Inside == 0 ? null : schwarz.Twins.Length <= 0.25 * schwarz.Inside),
                Judge.Cheaper(Origin.Conjecture, "So Schwarz needs fewer unknowns.", schwarz.Run, descent.Run, Cost.Unknowns),
            ],
            Exhibits =
            [
                descent.Map("descent"), schwarz.Map("schwarz"),
                descent.Levels("descent", patch: 0), schwarz.Levels("schwarz", patch: 0),
                descent.Levels("descent", patch: 1), schwarz.Levels("schwarz", patch: 1),
            ],
            Runs = [descent.Run, schwarz.Run],
        };
    }

    /// <summary>The elements of one run, sorted by whether the other patch has them too.</summary>
    private sealed class Census
    {
        private readonly Domain domain;
        private readonly Box overlap;
        private readonly FrameElement[] elements;

        public Census(Run run)
        {
            Run = run;
            domain = run.Example.Problem.Domain;
            elements = [.. run.Solution.Elements];
            overlap = new Box(Shared(0), Shared(1));
            FrameElement[] inside = [.. elements.Where(element => element.LiesInside(overlap))];
            Inside = inside.Length;
            Twins =
            [
                .. inside
                    .GroupBy(element =>
                        (element.Level, element.IsWavelet(0), element.IsWavelet(1), element.Support[0], element.Support[1]))
                    .Where(alike => alike.Any(element => element.Patch != alike.First().Patch))
                    .SelectMany(alike => alike),
            ];
        }

        public Run Run { get; }

        public int Inside { get; }

        public FrameElement[] Twins { get; }

        public override string ToString() =>
            $"{Inside} of {elements.Length} elements lie inside the overlap, and {Twins.Length} of those are twins.";

        public Exhibit Map(string name)
        {
            (string, FrameElement[]) Single(int patch) =>
                ($"patch {patch + 1} only", [.. elements.Where(element => element.Patch == patch).Except(Twins)]);
            string svg = DomainPlot.Groups(Run.Label, domain, overlap, [Single(0), Single(1), ("twins", Twins)]);
            string caption = $"The centres of the supports, with the overlap shaded. {this}";
            return new Exhibit(name, caption, Exhibits.Elements(elements, 2), svg);
        }

        public Exhibit Levels(string name, int patch) => new(
            $"{name}-patch-{patch + 1}",
            $"The elements of patch {patch + 1}, by level.",
            Exhibits.Elements(elements.Where(element => element.Patch == patch), dimension: 2),
            DomainPlot.Levels($"{Run.Label}, patch {patch + 1}", domain, elements, patch));

        private Interval Shared(int axis) =>
            new(domain.Patches.Max(patch => patch[axis].Lower), domain.Patches.Min(patch => patch[axis].Upper));
    }
}
