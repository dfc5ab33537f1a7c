using System.CommandLine;
using Frames.Plots;
using Frames.Problems;
using Frames.Recovery;

namespace Frames.Cli.Recover;

/// <summary><c>frames recover --joint Q</c>: the same problems for several columns, with Σ ‖row‖_Q in place of ‖u‖₁.</summary>
internal static class JointRecovery
{
    public static Option<ChannelNorm?> Flag() => Flags.Create<ChannelNorm>(
        "--joint",
        "Q",
        "Take data with several columns, and replace ‖u‖₁ by the sum of the rows' Q-norms: 1, 2 or inf.",
        text => text.ToLowerInvariant() switch
        {
            "1" or "1.0" => ChannelNorm.Sum,
            "2" or "2.0" => ChannelNorm.Euclidean,
            "inf" or "infinity" or "∞" or "max" => ChannelNorm.Maximum,
            _ => null,
        },
        text => $"1, 2 or inf, not {Spelling.Quote(text)}");

    /// <exception cref="ProblemException">The method has no joint form.</exception>
    public static void Check(Goal goal, RecoveryMethod method)
    {
        if (method != RecoveryMethod.Auto && !(method == RecoveryMethod.Ista && goal.Alpha > 0))
            throw new ProblemException($"frames: --joint takes --method auto, or with --alpha ista; not {Keyword.Of(method)}");
    }

    public static RecoverReport Solve(
        RecoverInput input, ChannelNorm q, Goal goal, double noise, RecoveryOptions options, CancellationToken cancellation)
    {
        int m = input.Data.Length;
        ILinearOperator a = JointSparsity.EachChannel(input.Matrix, m);
        double[] y = [.. Enumerable.Range(0, a.Rows).Select(k => input.Data[k % m][k / m])];
        string norm = "Σ‖row of U‖" + q switch { ChannelNorm.Sum => "₁", ChannelNorm.Euclidean => "₂", _ => "∞" };
        (string problem, RecoveryResult result) = goal switch
        {
            { Radius: double radius } => ($"min ‖AU − Y‖² with {norm} ≤ {radius}",
                JointSparsity.Constrained(a, y, m, q, radius, options, cancellation)),
            { Alpha: > 0 } => ($"min ‖AU − Y‖² + 2·{goal.Alpha}·{norm}",
                JointSparsity.Penalised(a, y, new(m, 2 * goal.Alpha) { Norm = q }, options, cancellation)),
            _ => ($"min {norm} with AU = Y" + (noise > 0 ? $" up to noise of {noise}" : ""),
                JointSparsity.BasisPursuit(a, y, m, q, noise, options, cancellation)),
        };
        double[][] columns = [.. Enumerable.Range(0, m).Select(l => result.Solution.Where((_, j) => j % m == l).ToArray())];
        return new RecoverReport(problem, Keyword.Of(options.Method), result, columns);
    }
}
