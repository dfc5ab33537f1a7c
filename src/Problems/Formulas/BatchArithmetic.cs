using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Lanes = System.Numerics.Vector<double>;

namespace Frames.Problems;

/// <summary><see cref="Arithmetic"/> on spans of whole vectors.</summary>
internal static class BatchArithmetic
{
    /// <summary>Derived: exp rounds to 0 below ln 2^−1075 = −745.13.</summary>
    private const double ExpUnderflow = -746;

    /// <summary>Derived: a sum of squares in this range is far from the limits of doubles, about 1e±308.</summary>
    private const double LeastSafeSquare = 1e-280, GreatestSafeSquare = 1e280;

    /// <summary>Derived: below this exponent a fourth root is raised to less than 16, the limit for whole powers.</summary>
    private const double QuarterPowerLimit = Graph.MaxWholePower / 4.0;

    public static void Apply(
        in Node node, ReadOnlySpan<double> a, ReadOnlySpan<double> b, ReadOnlySpan<double> c, Span<double> result)
    {
        switch (node.Operation)
        {
            case Operation.Constant: result.Fill(node.Parameter); break;
            case Operation.Negate: TensorPrimitives.Negate(a, result); break;
            case Operation.Sqrt: TensorPrimitives.Sqrt(a, result); break;
            case Operation.Abs: TensorPrimitives.Abs(a, result); break;
            case Operation.Floor: TensorPrimitives.Floor(a, result); break;
            case Operation.Add: TensorPrimitives.Add(a, b, result); break;
            case Operation.Subtract: TensorPrimitives.Subtract(a, b, result); break;
            case Operation.Multiply: TensorPrimitives.Multiply(a, b, result); break;
            case Operation.Divide: TensorPrimitives.Divide(a, b, result); break;
            case Operation.Min: TensorPrimitives.Min(a, b, result); break;
            case Operation.Max: TensorPrimitives.Max(a, b, result); break;
            case Operation.WholePower: WholePower(Read(a), (int)node.Parameter, Write(result)); break;
            case Operation.Power when IsQuarters(b): QuarterPower(a, (int)(4 * b[0]), result); break;
            case Operation.Sin or Operation.Cos or Operation.Log: Elementary(node.Operation, Read(a), Write(result)); break;
            case Operation.Exp: Exp(Read(a), Write(result)); break;
            case Operation.ChainProduct: ChainProduct(Read(a), Read(b), Write(result)); break;
            case Operation.Hypot: Hypot(Read(a), Read(b), Write(result)); break;
            case Operation.If: Choose(Read(a), Read(b), Read(c), Write(result)); break;
            case >= Operation.Less and <= Operation.NotEqual: Compare(node.Operation, Read(a), Read(b), Write(result)); break;
            default:
                // The rest go through Math, which is right for negative bases, tiny arguments and infinities too.
                for (int i = 0; i < result.Length; i++)
                    result[i] = Arithmetic.Apply(node, a[i], b[i]);
                break;
        }
    }

    private static ReadOnlySpan<Lanes> Read(ReadOnlySpan<double> values) => MemoryMarshal.Cast<double, Lanes>(values);

    private static Span<Lanes> Write(Span<double> values) => MemoryMarshal.Cast<double, Lanes>(values);

    /// <summary>
    /// Whether all exponents are one small multiple of ¼, as in r^1.5, for which roots are far faster than powers.
    /// </summary>
    private static bool IsQuarters(ReadOnlySpan<double> exponents)
    {
        double first = exponents[0];
        bool isQuarters = double.IsInteger(4 * first) && !double.IsInteger(first);
        return isQuarters && Math.Abs(first) < QuarterPowerLimit && !exponents.ContainsAnyExcept(first);
    }

    private static void QuarterPower(ReadOnlySpan<double> a, int quarters, Span<double> result)
    {
        bool needsFourthRoot = quarters % 2 != 0;
        TensorPrimitives.Sqrt(a, result);
        if (needsFourthRoot)
            TensorPrimitives.Sqrt(result, result);
        WholePower(Read(result), needsFourthRoot ? quarters : quarters / 2, Write(result));
    }

    /// <summary>Exponentiation by squaring. The exponent must not be 0.</summary>
    private static void WholePower(ReadOnlySpan<Lanes> a, int exponent, Span<Lanes> result)
    {
        for (int i = 0; i < result.Length; i++)
        {
            Lanes square = exponent < 0 ? Lanes.One / a[i] : a[i];
            Lanes product = Lanes.One;
            for (int bits = Math.Abs(exponent); bits > 1; bits >>= 1)
            {
                if ((bits & 1) != 0)
                    product *= square;
                square *= square;
            }

            result[i] = product * square;
        }
    }

    // TensorPrimitives groups the points by their address in memory, which changes the last digit from run to run.
    private static void Elementary(Operation function, ReadOnlySpan<Lanes> a, Span<Lanes> result)
    {
        for (int i = 0; i < result.Length; i++)
        {
            result[i] = function switch
            {
                Operation.Sin => Vector.Sin(a[i]),
                Operation.Cos => Vector.Cos(a[i]),
                _ => Vector.Log(a[i]),
            };
        }
    }

    private static void Exp(ReadOnlySpan<Lanes> a, Span<Lanes> result)
    {
        for (int i = 0; i < result.Length; i++)
        {
            // Underflow takes a slow path, and a narrow Gaussian underflows almost everywhere.
            Lanes vanishes = Vector.LessThan<double>(a[i], new Lanes(ExpUnderflow));
            result[i] = Vector.AndNot(Vector.Exp(Vector.AndNot(a[i], vanishes)), vanishes);
        }
    }

    private static void ChainProduct(ReadOnlySpan<Lanes> a, ReadOnlySpan<Lanes> b, Span<Lanes> result)
    {
        for (int i = 0; i < result.Length; i++)
            result[i] = Vector.AndNot(a[i] * b[i], Vector.IsZero(a[i]) | Vector.IsZero(b[i]));
    }

    private static void Hypot(ReadOnlySpan<Lanes> a, ReadOnlySpan<Lanes> b, Span<Lanes> result)
    {
        for (int i = 0; i < result.Length; i++)
        {
            // Scaling is needed only where the squares overflow or underflow.
            Lanes sum = a[i] * a[i] + b[i] * b[i];
            bool isSafe = Vector.GreaterThanAll(sum, new Lanes(LeastSafeSquare))
                && Vector.LessThanAll(sum, new Lanes(GreatestSafeSquare));
            result[i] = isSafe ? Vector.SquareRoot(sum) : Vector.Hypot(a[i], b[i]);
        }
    }

    private static void Choose(
        ReadOnlySpan<Lanes> condition, ReadOnlySpan<Lanes> then, ReadOnlySpan<Lanes> otherwise, Span<Lanes> result)
    {
        // A mask with every bit set is itself a NaN, so or-ing it in passes the NaN on.
        for (int i = 0; i < result.Length; i++)
            result[i] = Vector.ConditionalSelect(Vector.IsZero(condition[i]), otherwise[i], then[i]) | Vector.IsNaN(condition[i]);
    }

    private static void Compare(Operation comparison, ReadOnlySpan<Lanes> a, ReadOnlySpan<Lanes> b, Span<Lanes> result)
    {
        for (int i = 0; i < result.Length; i++)
        {
            Lanes holds = comparison switch
            {
                Operation.Less => Vector.LessThan<double>(a[i], b[i]),
                Operation.LessOrEqual => Vector.LessThanOrEqual<double>(a[i], b[i]),
                Operation.Equal => Vector.Equals<double>(a[i], b[i]),
                _ => ~Vector.Equals<double>(a[i], b[i]),
            };
            result[i] = (holds & Lanes.One) | Vector.IsNaN(a[i]) | Vector.IsNaN(b[i]);
        }
    }
}
