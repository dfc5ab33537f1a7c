namespace Frames.Experiments;

/// <summary>Who makes a claim.</summary>
internal enum Origin
{
    /// <summary>The papers report it from their own computations.</summary>
    Paper,

    /// <summary>It follows from theory, and the papers give no computation.</summary>
    Theory,

    /// <summary>It is plausible, but neither proved nor reported.</summary>
    Conjecture,
}

/// <summary>A claim beside what this run measured.</summary>
/// <param name="Origin">Who makes the claim.</param>
/// <param name="Claim">The claim.</param>
/// <param name="Measured">The figures that bear on it.</param>
/// <param name="Holds">Whether they bear it out; null if the runs were too short to tell.</param>
internal sealed record Finding(Origin Origin, string Claim, string Measured, bool? Holds)
{
    public string Verdict => Holds switch { true => "reproduced", false => "not reproduced", null => "inconclusive" };
}
