namespace Frames.Problems;

/// <summary>What a node computes, in order of the number of operands.</summary>
internal enum Operation : byte
{
    Constant,

    /// <summary>The coordinate along the axis that the node's parameter gives.</summary>
    Coordinate,

    /// <summary>A name that is not yet resolved; the parameter is its place in the parser's list.</summary>
    Name,

    /// <summary>The value of the node's table at the point.</summary>
    Table,

    Negate,

    /// <summary>The operand to the small whole power that the node's parameter gives.</summary>
    WholePower,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Exp,
    Log,
    Sqrt,
    Abs,
    Sign,
    Floor,

    Add,
    Subtract,
    Multiply,

    /// <summary>The chain rule's product: 0 times infinity or NaN is 0, so that a flat function has the derivative 0.</summary>
    ChainProduct,
    Divide,
    Power,
    Atan2,
    Hypot,
    Mod,
    Min,
    Max,

    /// <summary>The first operand, or 0 where its size is at most the second and that is finite.</summary>
    DeadZone,
    Less,
    LessOrEqual,
    Equal,
    NotEqual,

    If,
}

/// <summary>One step of a formula. The operands A, B and C are the indices of earlier nodes.</summary>
internal readonly record struct Node(Operation Operation, int A = 0, int B = 0, int C = 0)
{
    // Compared as bits, since atan2 and division tell −0 from 0.
    private readonly long parameterBits;

    public double Parameter
    {
        get => BitConverter.Int64BitsToDouble(parameterBits);
        init => parameterBits = BitConverter.DoubleToInt64Bits(value);
    }

    public GridField? Table { get; init; }

    /// <summary>The number of axes that a domain needs for this step alone.</summary>
    public int Dimension => Operation == Operation.Coordinate ? (int)Parameter + 1 : Table?.Dimension ?? 0;

    public int Arity => Operation switch
    {
        < Operation.Negate => 0,
        < Operation.Add => 1,
        < Operation.If => 2,
        _ => 3,
    };

    public bool IsComparison => Operation is >= Operation.Less and <= Operation.NotEqual;

    /// <summary>Whether a graph may sort the operands, so that it finds a + b and b + a equal.</summary>
    public bool IsCommutative => Operation is Operation.Add or Operation.Multiply or Operation.ChainProduct or Operation.Hypot;

    public int this[int operand] => operand switch { 0 => A, 1 => B, _ => C };

    /// <summary>The same step, with new indices for its operands.</summary>
    public Node Renumbered(Func<int, int> index) =>
        this with { A = Arity > 0 ? index(A) : 0, B = Arity > 1 ? index(B) : 0, C = Arity > 2 ? index(C) : 0 };
}
