using System.CommandLine;
using Frames.Adaptive;
using Frames.Plots;
using Frames.Problems;

namespace Frames.Cli;

/// <summary><c>frames solve PROBLEM.toml</c>.</summary>
internal sealed class SolveCommand : Command
{
    /// <summary>The seconds that reading gets under any limit, since an unread problem has no files to write.</summary>
    private const double LeastForReading = 0.3;

    private static readonly OptionNames FlagNames =
        new("--max-seconds", "--max-coefficients", "--order", "--constants", "--method auto");

    private readonly Argument<string> path = new("PROBLEM.toml") { Description = "The problem file." };

    private readonly Option<double?> tolerance = Flags.Positive(
        "--tol", "X", "Energy-norm error relative to the solution's energy norm. Replaces both of the file's tolerances.");

    private readonly Option<double?> absoluteTolerance = Flags.Positive(
        "--abs-tol", "X", "Energy-norm error. Replaces both of the file's tolerances; with --tol, meeting either ends the run.");

    private readonly Option<Method?> method = Flags.Choice<Method>("--method", "M", "The adaptive scheme");
    private readonly ConstantsFlag constants = new();
    private readonly Option<Basis?> basis = Flags.Choice<Basis>("--basis", "B", "The functions of the frame");
    private readonly Option<int?> order = Flags.Whole("--order", "D", "Order (degree + 1). Default: automatic.", least: 1);
    private readonly Option<int?> moments = Flags.Whole("--moments", "M", "Vanishing moments. Default: automatic.", least: 0);
    private readonly Option<int?> threads = Flags.Whole("--threads", "N", "The most threads to use. Default: all.", least: 1);
    private readonly Option<double?> maxSeconds = Flags.Positive("--max-seconds", "S", "Stop after this much wall time.");

    private readonly Option<long?> maxCoefficients =
        Flags.Whole("--max-coefficients", "N", "Stop at N coefficients. Default: what fits in half of the memory.", least: 1L);

    private readonly Option<bool> json =
        new("--json") { Description = "Print the result as one JSON object.", Arity = ArgumentArity.Zero };

    private readonly Option<bool> coupling = new("--coupling")
    {
        Description = "Also give the capacitance or conductance matrix of the named boundaries.",
        Arity = ArgumentArity.Zero,
    };

    private readonly Option<bool> quiet = new("--quiet") { Description = "Show no progress.", Arity = ArgumentArity.Zero };
    private readonly OutputFlags files = new(FlagNames);

    public SolveCommand(TextWriter output, TextWriter error, CancellationToken cancellation)
        : base("solve", "Solve a problem file to its tolerance.")
    {
        Arguments.Add(path);
        Option[] options =
        [
            tolerance, absoluteTolerance, .. files.Options, coupling, json, quiet,
            method, constants, basis, order, moments, threads, maxSeconds, maxCoefficients,
        ];
        Array.ForEach(options, Options.Add);
        SetAction(parsed => Run(parsed, output, error, cancellation));
    }

    public ProgressDisplay? Progress { get; init; }

    /// <summary>The source of time, if not the system's.</summary>
    public TimeProvider? Time { get; init; }

    /// <summary>The file's options, with the flags laid over them.</summary>
    internal SolverOptions Override(SolverOptions options, ParseResult parsed)
    {
        double? relative = parsed.GetValue(tolerance);
        double? absolute = parsed.GetValue(absoluteTolerance);
        if (relative is not null || absolute is not null)
            options = options with { Tolerance = relative, AbsoluteTolerance = absolute };
        return options with
        {
            Method = parsed.GetValue(method) ?? Method.Auto,
            Constants = constants.Read(parsed, parsed.GetValue(method) ?? Method.Auto),
            Basis = parsed.GetValue(basis) ?? Basis.Auto,
            Order = parsed.GetValue(order),
            Moments = parsed.GetValue(moments),
            Threads = parsed.GetValue(threads),
            MaxSeconds = parsed.GetValue(maxSeconds),
            MaxCoefficients = parsed.GetValue(maxCoefficients),
        };
    }

    private int Run(ParseResult parsed, TextWriter output, TextWriter error, CancellationToken cancellation)
    {
        // The papers' schemes drop a vector at every step, and do better by reusing its memory.
        if (parsed.GetValue(method) is null or Method.Auto or Method.Uniform)
            Heap.MakeRoom();

        string name = parsed.GetRequiredValue(path);
        var deadline = new Deadline(parsed.GetValue(maxSeconds), Time, cancellation);
        ProgressDisplay? display = parsed.GetValue(quiet) ? null : Progress;
        void Print(Outcome outcome) =>
            output.WriteLine(parsed.GetValue(json) ? JsonReport.Format(outcome) : TextReport.Format(outcome));

        using var finalStretch = new FinalStretch(deadline);
        ProblemFile file;
        try
        {
            double grace = Math.Max(0, LeastForReading - (parsed.GetValue(maxSeconds) ?? 0));
            file = Blocking.Run(deadline.After(grace), () => ProblemFile.Load(name));
        }
        catch (Exception thrown) when (Stop.StatusOf(thrown) is not null || HeapLimit.Caused(thrown))
        {
            SolverStatus stop = Stop.StatusOf(thrown) ?? SolverStatus.MemoryLimit;
            Print(Outcome.Unread(stop, SchemeChoice.WithMethod(Override(new SolverOptions(), parsed)), deadline.Elapsed));
            string advice = stop == SolverStatus.TimeLimit ? $"; raise {FlagNames.MaxSeconds}"
                : stop == SolverStatus.MemoryLimit ? $"; {Advice.OnMemory}"
                : "";
            string unwritten = files.AreGiven(parsed) ? ", so no file is written" : "";
            error.WriteLine($"{name}: stopped while reading the problem{unwritten}{advice}");
            return ExitCode.StoppedShort;
        }

        files.Check(parsed, name, file);
        Outcome outcome = Solve(parsed, file, deadline, display);
        Solution solution = outcome.Solution!;
        foreach (string warning in solution.Warnings)
            error.WriteLine($"{name}: warning: {Spelling.OneLine(warning, 300)}");
        using (Deadline.Enter(deadline.After(Stop.FindingsGrace)))
        {
            outcome = Settled(outcome);
            Print(outcome);
        }

        finalStretch.Dispose();
        SolverStatus status = outcome.Status;
        if (status != SolverStatus.Converged)
            error.WriteLine($"{name}: stopped short of the tolerance: {Advice.For(file.Problem, solution, status, FlagNames)}");

        List<ProblemException> faults;
        using (new ProgressLine(display, "writing the files"))
            faults = files.Write(parsed, Path.GetFileName(name), file, solution, outcome.Coupling);
        faults.ForEach(fault => error.WriteLine(fault.Message));
        return !faults.TrueForAll(HeapLimit.Caused) ? ExitCode.BadInput
            : status == SolverStatus.Converged && faults.Count == 0 ? ExitCode.Done
            : ExitCode.StoppedShort;
    }

    /// <summary>Finds the solution's figures. If memory runs out, the rest stay unknown, as they do when time does.</summary>
    private static Outcome Settled(Outcome outcome)
    {
        try
        {
            outcome.Solution!.Settle();
            return outcome;
        }
        catch (Exception thrown) when (HeapLimit.Caused(thrown))
        {
            using (Deadline.Enter(new Deadline(seconds: 0)))
                outcome.Solution!.Settle();
            return outcome with { Status = SolverStatus.MemoryLimit };
        }
    }

    private Outcome Solve(ParseResult parsed, ProblemFile file, Deadline deadline, ProgressDisplay? display)
    {
        try
        {
            using var progress = new ProgressLine(display, "setting up");
            SolverOptions options = Override(file.Options, parsed);
            void Report(SolverStep step) => progress.Report(step, options);
            if (parsed.GetValue(coupling))
                _ = CouplingSolver.Terminals(file.Problem);
            var control = new SolveControl(deadline) { Progress = Report };
            Solution solution = file.Problem.SolveUnder(control, options);
            Coupling? matrix = parsed.GetValue(coupling) ? CouplingSolver.Solve(file.Problem, options, Report, deadline) : null;
            double seconds = deadline.Elapsed - control.TrueErrorSeconds;
            return Outcome.Of(file.Title, solution, file.Probes) with
            {
                Status = solution.Status == SolverStatus.Converged ? matrix?.Status ?? solution.Status : solution.Status,
                Coupling = matrix,
                Seconds = seconds,
            };
        }
        catch (ProblemException fault)
            when (!fault.Message.StartsWith(parsed.GetRequiredValue(path) + ":", StringComparison.Ordinal))
        {
            throw new ProblemException($"{parsed.GetRequiredValue(path)}: {fault.Message}", fault);
        }
    }
}
