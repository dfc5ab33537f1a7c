using Frames.Adaptive;

namespace Frames.Problems;

/// <summary>Runs one of the papers' schemes on a problem.</summary>
internal static class SchemeRunner
{
    public static (FrameVector Solution, SolverStatus Status) Run(FrameSystem system, SolveControl control, SolverOptions options) =>
        throw new ProblemException($"the method {options.Method} is not available yet");
}
