using Frames.Adaptive;

namespace Frames.Problems;

/// <summary>Connects the methods of <see cref="SolverOptions"/> with the papers' schemes.</summary>
internal static class SchemeChoice
{
    /// <summary>A method's scheme with its default constants, if it has one.</summary>
    public static Scheme? Of(Method method) => method switch
    {
        Method.SteepestDescent => new SteepestDescent(),
        Method.Richardson => new Richardson(),
        Method.RichardsonStevenson => new RichardsonStevenson(),
        Method.Schwarz => new Schwarz(),
        _ => null,
    };

    /// <summary>The options with the method that their constants belong to.</summary>
    public static SolverOptions WithMethod(SolverOptions options)
    {
        if (options.Constants is not Scheme scheme)
            return options;
        Method method = Enum.GetValues<Method>()
            .FirstOrDefault(method => Of(method)?.GetType() == scheme.GetType(), Method.Richardson);
        return options.Method is Method.Auto || options.Method == method
            ? options with { Method = method }
            : throw new ProblemException($"the method is {options.Method}, but the constants are those of {method}");
    }
}
