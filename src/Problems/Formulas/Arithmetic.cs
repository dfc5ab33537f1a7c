using System.Diagnostics;

namespace Frames.Problems;

/// <summary>The meaning of each operation on plain numbers. Truth is 1 or 0, and a comparison with NaN is NaN.</summary>
internal static class Arithmetic
{
    /// <summary>Applies a node of one or two operands to their values.</summary>
    public static double Apply(in Node node, double a, double b = 0) => node.Operation switch
    {
        Operation.Negate => -a,
        Operation.WholePower => Math.Pow(a, node.Parameter),
        Operation.Sin => Math.Sin(a),
        Operation.Cos => Math.Cos(a),
        Operation.Tan => Math.Tan(a),
        Operation.Asin => Math.Asin(a),
        Operation.Acos => Math.Acos(a),
        Operation.Atan => Math.Atan(a),
        Operation.Sinh => Math.Sinh(a),
        Operation.Cosh => Math.Cosh(a),
        Operation.Tanh => Math.Tanh(a),
        Operation.Exp => Math.Exp(a),
        Operation.Log => Math.Log(a),
        Operation.Sqrt => Math.Sqrt(a),
        Operation.Abs => Math.Abs(a),
        Operation.Sign => double.IsNaN(a) ? a : Math.Sign(a),
        Operation.Floor => Math.Floor(a),
        Operation.Add => a + b,
        Operation.Subtract => a - b,
        Operation.Multiply => a * b,
        Operation.ChainProduct => a == 0 || b == 0 ? 0 : a * b,
        Operation.Divide => a / b,
        Operation.Power => Math.Pow(a, b),
        Operation.Atan2 => Math.Atan2(a, b),
        Operation.Hypot => double.Hypot(a, b),
        Operation.Mod => Mod(a, b),
        Operation.Min => Math.Min(a, b),
        Operation.Max => Math.Max(a, b),
        Operation.DeadZone => Math.Abs(a) <= b && double.IsFinite(b) ? 0 : a,
        _ when double.IsNaN(a) || double.IsNaN(b) => double.NaN,
        Operation.Less => a < b ? 1 : 0,
        Operation.LessOrEqual => a <= b ? 1 : 0,
        Operation.Equal => a == b ? 1 : 0,
        Operation.NotEqual => a != b ? 1 : 0,
        _ => throw new UnreachableException(),
    };

    /// <summary>The remainder with the sign of b.</summary>
    private static double Mod(double a, double b)
    {
        double remainder = a % b;
        return remainder != 0 && (remainder < 0) != (b < 0) ? remainder + b : remainder;
    }
}
