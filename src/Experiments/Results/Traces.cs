namespace Frames.Experiments;

/// <summary>The histories of iterations, as exhibits.</summary>
internal static class Traces
{
    public static Exhibit Plot(string name, string title, string caption, PlotAxis x, PlotAxis y, IEnumerable<Trace> traces)
    {
        Trace[] all = [.. traces];
        var data = new Table(
            ["curve", x.Title, y.Title],
            all.SelectMany(trace => trace.Points.Select(at => new object?[] { trace.Label, at.X, at.Y })));
        return new Exhibit(name, caption, data, LinePlot.Draw(title, x, y, all));
    }

    /// <summary>Whether to record a step: every one at first, and later about one in each 3%.</summary>
    public static bool IsSampled(int step) => step < 64 || step % (1 << (int.Log2(step) - 5)) == 0;

    /// <summary>A figure for each of some cases, a line each.</summary>
    public static string Lines<T>(IEnumerable<T> cases, Func<T, string> line) => string.Join('\n', cases.Select(line));
}
