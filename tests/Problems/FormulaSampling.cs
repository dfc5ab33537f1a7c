using CsCheck;
using Frames.Problems;

namespace Frames.Tests.Problems;

/// <summary>Shorthands for the tests of formulas and problem files.</summary>
internal static class FormulaSampling
{
    /// <summary>Formulas that use every operation, nested a few levels deep.</summary>
    public static Gen<string> AnyFormula { get; } = Gen.Recursive<string>((depth, inner) =>
    {
        Gen<string> leaf = Gen.OneOf("x", "y", "x", "y", "0", "1", "2", "3", "0.5", "(-1)", "(-2)", "(-1.5)", "17", "pi");
        Gen<string> unary = Gen.OneOf(
            "-", "not", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh",
            "exp", "log", "sqrt", "abs", "sign", "floor");
        Gen<string> infix = Gen.OneOf("+", "-", "*", "/", "^", "<", "<=", ">", ">=", "==", "!=", "and", "or");
        Gen<string> binary = Gen.OneOf("atan2", "min", "max", "mod", "pow", "hypot");
        return depth >= 3 ? leaf : Gen.OneOf(
            leaf,
            Gen.Select(unary, inner, (f, a) => $"({f}({a}))"),
            Gen.Select(inner, infix, inner, (a, f, b) => $"({a} {f} {b})"),
            Gen.Select(binary, inner, inner, (f, a, b) => $"{f}({a}, {b})"),
            Gen.Select(inner, inner, inner, (c, a, b) => $"if({c}, {a}, {b})"));
    });

    public static double At(this Field field, double x = 0, double y = 0, double z = 0)
    {
        double[] value = new double[1];
        field.Evaluate([x], [y], [z], value);
        return value[0];
    }

    public static double[] At(this Field field, double[] x, double[] y)
    {
        double[] values = new double[x.Length];
        field.Evaluate(x, y, new double[x.Length], values);
        return values;
    }

    public static string Fault(Action action) => Assert.Throws<ProblemException>(() => action())!.Message;

    public static Formula Laplacian(this Formula u) => u.Derivative(0).Derivative(0) + u.Derivative(1).Derivative(1);

    /// <summary>Checks the same cases on every run; a seed given to CsCheck itself fixes only the first.</summary>
    public static void ForSeeded<T>(this Gen<T> cases, int count, Action<T> check)
    {
        var random = new PCG(1, 2024);
        for (int i = 0; i < count; i++)
        {
            T sample = cases.Generate(random, null, out _);
            Assert.DoesNotThrow(() => check(sample), $"case {i}: {sample}");
        }
    }
}
