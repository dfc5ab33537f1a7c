namespace Frames.Experiments;

/// <summary>One section of the page. To add one, derive from this and list it in <see cref="Catalogue"/>.</summary>
/// <param name="name">What the user types; it also starts the names of the files.</param>
/// <param name="title">The heading.</param>
internal abstract class Experiment(string name, string title)
{
    public string Name => name;

    public string Title => title;

    /// <exception cref="OperationCanceledException">The user interrupted it.</exception>
    public abstract Report Perform(Laboratory laboratory);
}

/// <summary>What an experiment found.</summary>
/// <param name="Setting">What was computed, in a few sentences.</param>
internal sealed record Report(string Setting)
{
    public IReadOnlyList<Finding> Findings { get; init; } = [];

    public IReadOnlyList<Exhibit> Exhibits { get; init; } = [];

    public IReadOnlyList<Run> Runs { get; init; } = [];
}

/// <summary>A plot with its data or, without a plot, a table.</summary>
/// <param name="Name">Ends the names of its files.</param>
/// <param name="Caption">How to read it.</param>
/// <param name="Data">Goes into a CSV file.</param>
/// <param name="Svg">The plot.</param>
internal sealed record Exhibit(string Name, string Caption, Table Data, string? Svg = null)
{
    /// <summary>Whether the plot is drawn for a third of the page's width, and not for half of it.</summary>
    public bool Small { get; init; }
}
