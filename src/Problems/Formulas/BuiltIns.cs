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

    public static bool IsKeyword(string name) => name.ToUpperInvariant() is "AND" or "OR" or "NOT";

    public static bool Contains(string name) => Values.ContainsKey(name) || Functions.ContainsKey(name) || IsKeyword(name);
}
