namespace Frames.Problems;

/// <summary>The names that every formula knows, in any letter case.</summary>
internal static class BuiltIns
{
    public static Dictionary<string, Node> Values { get; } = new(StringComparer.OrdinalIgnoreCase)
    {
        ["x"] = new(Operation.Coordinate) { Parameter = 0 },
        ["y"] = new(Operation.Coordinate) { Parameter = 1 },
        ["z"] = new(Operation.Coordinate) { Parameter = 2 },
        ["pi"] = new(Operation.Constant) { Parameter = Math.PI },
        ["π"] = new(Operation.Constant) { Parameter = Math.PI },
        ["e"] = new(Operation.Constant) { Parameter = Math.E },
    };

    public static Dictionary<string, Operation> Functions { get; } = new(StringComparer.OrdinalIgnoreCase)
    {
        ["sin"] = Operation.Sin,
        ["cos"] = Operation.Cos,
        ["tan"] = Operation.Tan,
        ["asin"] = Operation.Asin,
        ["acos"] = Operation.Acos,
        ["atan"] = Operation.Atan,
        ["atan2"] = Operation.Atan2,
        ["sinh"] = Operation.Sinh,
        ["cosh"] = Operation.Cosh,
        ["tanh"] = Operation.Tanh,
        ["exp"] = Operation.Exp,
        ["log"] = Operation.Log,
        ["ln"] = Operation.Log,
        ["sqrt"] = Operation.Sqrt,
        ["abs"] = Operation.Abs,
        ["sign"] = Operation.Sign,
        ["floor"] = Operation.Floor,
        ["min"] = Operation.Min,
        ["max"] = Operation.Max,
        ["mod"] = Operation.Mod,
        ["pow"] = Operation.Power,
        ["hypot"] = Operation.Hypot,
        ["if"] = Operation.If,
    };

    /// <summary>How to write functions of other languages. A hint by spelling would mislead: log is not log10.</summary>
    public static Dictionary<string, string> Paraphrases { get; } = new(StringComparer.OrdinalIgnoreCase)
    {
        ["log10"] = "log(a)/log(10)",
        ["lg"] = "log(a)/log(10)",
        ["log2"] = "log(a)/log(2)",
        ["log1p"] = "log(1 + a)",
        ["exp2"] = "2^a",
        ["expm1"] = "exp(a) - 1",
        ["cbrt"] = "sign(a)*abs(a)^(1/3)",
        ["cot"] = "cos(a)/sin(a)",
        ["sec"] = "1/cos(a)",
        ["csc"] = "1/sin(a)",
        ["coth"] = "1/tanh(a)",
        ["sech"] = "1/cosh(a)",
        ["sinc"] = "if(a == 0, 1, sin(a)/a)",
        ["asinh"] = "log(a + hypot(a, 1))",
        ["acosh"] = "log(a + sqrt(a^2 - 1))",
        ["atanh"] = "log((1 + a)/(1 - a))/2",
        ["ceil"] = "-floor(-a)",
        ["round"] = "floor(a + 0.5)",
        ["heaviside"] = "(a > 0)",
    };

    public static bool IsKeyword(string name) => name.ToUpperInvariant() is "AND" or "OR" or "NOT";

    public static bool Contains(string name) => Values.ContainsKey(name) || Functions.ContainsKey(name) || IsKeyword(name);
}
