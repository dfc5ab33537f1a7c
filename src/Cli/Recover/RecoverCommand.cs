using System.CommandLine;
using Frames.Plots;
using Frames.Recovery;

namespace Frames.Cli.Recover;

/// <summary><c>frames recover --matrix A --data Y</c>.</summary>
internal sealed class RecoverCommand : Command
{
    private readonly Option<string> matrix =
        new("--matrix") { HelpName = "A", Description = "The matrix: CSV, Matrix Market or .npy.", Required = true };

    private readonly Option<string> data =
        new("--data") { HelpName = "Y", Description = "The data, as a row or a column, in any such format.", Required = true };

    private readonly Option<double?> alpha = Flags.Positive("--alpha", "X", "Minimise ‖Au − y‖² + 2X‖u‖₁.");
    private readonly Option<double?> radius = Flags.NotNegative("--radius", "R", "Minimise ‖Au − y‖² over ‖u‖₁ ≤ R.");

    private readonly Option<double?> noise =
        Flags.NotNegative("--noise", "S", "Stop basis pursuit once the residual's root mean square is S.");

    private readonly Option<ChannelNorm?> joint = JointRecovery.Flag();
    private readonly Option<RecoveryMethod?> method = Flags.Choice<RecoveryMethod>("--method", "M", "The algorithm");

    private readonly Option<bool> plain = new("--no-preconditioner")
    {
        Description = "Run a thresholded or projected iteration without scaling the columns to equal length.",
        Arity = ArgumentArity.Zero,
    };

    private readonly Option<double?> tolerance =
        Flags.Positive("--tol", "X", "The optimality residual to reach. Default: 1e-10 if possible, else 1e-6.");

    private readonly Option<int?> maxIterations = Flags.Whole("--max-iterations", "N", "Stop after N steps or events.", least: 1);
    private readonly Option<double?> maxSeconds = Flags.Positive("--max-seconds", "S", "Stop after this much wall time.");
    private readonly Option<string?> file = new("--out") { HelpName = "FILE", Description = "Write u: .npy, .mtx, or else CSV." };

    private readonly Option<bool> json =
        new("--json") { Description = "Print the result as one JSON object.", Arity = ArgumentArity.Zero };

    public RecoverCommand(TextWriter output, TextWriter error, CancellationToken cancellation)
        : base("recover", "Find a sparse solution of Au ≈ y. Without --alpha or --radius, minimise ‖u‖₁ subject to Au = y.")
    {
        Option[] options =
            [matrix, data, alpha, radius, noise, joint, method, plain, tolerance, maxIterations, maxSeconds, file, json];
        Array.ForEach(options, Options.Add);
        SetAction(parsed => Run(parsed, output, error, cancellation));
    }

    private int Run(ParseResult parsed, TextWriter output, TextWriter error, CancellationToken cancellation)
    {
        string matrixPath = parsed.GetRequiredValue(matrix);
        string dataPath = parsed.GetRequiredValue(data);
        var options = new RecoveryOptions
        {
            Method = parsed.GetValue(method) ?? RecoveryMethod.Auto,
            Preconditioner = parsed.GetValue(plain) ? Preconditioner.None : Preconditioner.Diagonal,
            Tolerance = parsed.GetValue(tolerance),
            MaxIterations = parsed.GetValue(maxIterations),
            MaxSeconds = parsed.GetValue(maxSeconds),
        };
        CheckFlags(parsed, options.Method);
        SolutionFile? target = parsed.GetValue(file) is string path ? new SolutionFile(path, matrixPath, dataPath) : null;
        var input = RecoverInput.Read(matrixPath, dataPath, severalColumns: parsed.GetValue(joint) is not null);
        foreach (string note in input.Notes)
            error.WriteLine(note);

        RecoverReport report;
        try
        {
            report = Solve(parsed, input, options, cancellation);
        }
        catch (Exception fault) when (fault is ProblemException or OutOfMemoryException)
        {
            throw new ProblemException(
                $"frames: {(fault is ProblemException ? fault.Message : "the problem does not fit in memory")}", fault);
        }

        output.WriteLine(parsed.GetValue(json) ? report.ToJson() : report.ToText());
        target?.Write(report.Columns);
        if (report.Result.Status == RecoveryStatus.Converged)
            return ExitCode.Done;
        error.WriteLine($"frames: not solved: {report.Advice}");
        return ExitCode.StoppedShort;
    }

    /// <summary>The flags must name one problem, and a method for it.</summary>
    private void CheckFlags(ParseResult parsed, RecoveryMethod chosen)
    {
        string[] given =
            [.. new[] { alpha, radius, noise }.Where(flag => parsed.GetValue(flag) is not null).Select(flag => flag.Name)];
        if (given.Length > 1)
            throw new ProblemException($"frames: {string.Join(" and ", given)} state different problems; give one of them");
        var goal = new Goal(parsed.GetValue(alpha) ?? 0, parsed.GetValue(radius));
        if (parsed.GetValue(joint) is not null)
            JointRecovery.Check(goal, chosen);
        if (!goal.Methods.Contains(chosen))
        {
            string problem = goal.IsBasisPursuit ? "without --alpha or --radius" : $"with {given[0]}";
            string fitting = string.Join(", ", goal.Methods.Select(Keyword.Of));
            throw new ProblemException($"frames: --method {Keyword.Of(chosen)} does not work {problem}; there, use {fitting}");
        }
    }

    private RecoverReport Solve(ParseResult parsed, RecoverInput input, RecoveryOptions options, CancellationToken cancellation)
    {
        ILinearOperator a = input.Matrix;
        double[] y = input.Data[0];
        double sigma = parsed.GetValue(noise) ?? 0;
        if (parsed.GetValue(joint) is ChannelNorm q)
        {
            var goal = new Goal(parsed.GetValue(alpha) ?? 0, parsed.GetValue(radius));
            return JointRecovery.Solve(input, q, goal, sigma, options, cancellation);
        }

        string equation = sigma > 0 ? $"Au = y up to noise of {sigma}" : "Au = y";
        string pursuit = options.Method == RecoveryMethod.Omp
            ? $"{equation}, greedily; ‖u‖₁ need not be least"
            : $"min ‖u‖₁ with {equation}";
        (string problem, RecoveryResult result) = (parsed.GetValue(alpha), parsed.GetValue(radius)) switch
        {
            (double weight, _) =>
                ($"min ‖Au − y‖² + 2·{weight}·‖u‖₁", SparseRecovery.Penalised(a, y, weight, options, cancellation)),
            (_, double ball) =>
                ($"min ‖Au − y‖² with ‖u‖₁ ≤ {ball}", SparseRecovery.Constrained(a, y, ball, options, cancellation)),
            _ => (pursuit, SparseRecovery.BasisPursuit(a, y, sigma, options, cancellation)),
        };
        return new RecoverReport(problem, Keyword.Of(options.Method), result, [result.Solution]);
    }
}
