using Frames.Plots;
using Frames.Problems;

namespace Frames.Experiments;

/// <summary>The exhibits and tables that several experiments share.</summary>
internal static class Exhibits
{
    /// <summary>The true error of some runs against a cost.</summary>
    public static Exhibit Convergence(string name, string title, Cost cost, params IReadOnlyList<Run> runs)
    {
        (string axis, string caption) = cost == Cost.Time
            ? ("seconds since the first step", "Error against time.")
            : ("unknowns N", "Error against unknowns.");
        var data = new Table(
            ["run", "unknowns", "seconds", "true_error", "error_estimate", "finest_level"],
            runs.SelectMany(run => run.Solution.History.Select(step => new object?[]
                { run.Label, step.Coefficients, step.Seconds, run.ErrorOf(step), step.ErrorEstimate, step.FinestLevel })));
        string svg = ConvergencePlot.Draw(title, axis, "true error in the energy norm", runs.Against(cost));
        return new Exhibit(name, caption, data, svg);
    }

    /// <summary>A row for each element.</summary>
    public static Table Elements(IEnumerable<FrameElement> elements, int dimension)
    {
        int[] axes = [.. Enumerable.Range(0, dimension)];
        IEnumerable<string> Headings(int axis) => [$"{"xyz"[axis]}_lower", $"{"xyz"[axis]}_upper", $"{"xyz"[axis]}_wavelet"];
        IEnumerable<object?> Cells(FrameElement element, int axis) =>
            [element.Support[axis].Lower, element.Support[axis].Upper, element.IsWavelet(axis) ? 1 : 0];
        return new Table(
            ["patch", "level", "coefficient", .. axes.SelectMany(Headings)],
            elements.Select(element => (object?[])
                [element.Patch + 1, element.Level, element.Coefficient, .. axes.SelectMany(axis => Cells(element, axis))]));
    }
}
