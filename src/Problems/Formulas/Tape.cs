using System.Buffers;
using System.Numerics;

namespace Frames.Problems;

/// <summary>A formula as instructions on registers, run on many points at a time so that dispatch costs little.</summary>
internal sealed class Tape
{
    /// <summary>Heuristic: the doubles in all registers together. These 256 KiB stay in the second-level cache.</summary>
    private const int CacheBudget = 32 * 1024;

    /// <summary>Heuristic: enough points at a time to make the cost of dispatch small.</summary>
    private const int MaxBatch = 256;

    /// <summary>A run of fewer instructions is too short to pay for a look at the clock, and leaves that to its caller.</summary>
    private const int LongTape = 100;

    /// <summary>Registers are padded to whole vectors of every width, so no kernel needs a remainder loop.</summary>
    private static readonly int Lanes = Math.Max(8, Vector<double>.Count);

    // Here the operands of a node are registers.
    private readonly (Node Node, int Target)[] instructions;
    private readonly int registerCount;

    public Tape(ReadOnlySpan<Node> nodes)
    {
        // A register is free again after the last use of its node.
        int[] lastUse = LastUses(nodes);
        instructions = new (Node, int)[nodes.Length];
        int[] register = new int[nodes.Length];
        var free = new Stack<int>();
        for (int i = 0; i < nodes.Length; i++)
        {
            if (free.Count == 0)
            {
                free.Push(registerCount);
                registerCount++;
            }

            register[i] = free.Pop();
            instructions[i] = (nodes[i].Renumbered(operand => register[operand]), register[i]);
            for (int operand = 0; operand < nodes[i].Arity; operand++)
            {
                int used = nodes[i][operand];
                if (lastUse[used] != i)
                    continue;
                free.Push(register[used]);

                // An operand that occurs twice is freed once.
                lastUse[used] = -1;
            }
        }
    }

    public void Evaluate(ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> values)
    {
        int batch = Padded(Math.Clamp(CacheBudget / registerCount, 1, MaxBatch));
        double[] registers = ArrayPool<double>.Shared.Rent(registerCount * batch);
        for (int start = 0; start < values.Length; start += batch)
        {
            CheckIfLong();
            Range range = start..Math.Min(start + batch, values.Length);
            Run(x[range], y[range], z[range], values[range], registers);
        }

        ArrayPool<double>.Shared.Return(registers);
    }

    public Interval Enclose(ReadOnlySpan<Interval> box)
    {
        CheckIfLong();
        Interval[] registers = ArrayPool<Interval>.Shared.Rent(registerCount);
        foreach ((Node node, int target) in instructions)
            registers[target] = IntervalArithmetic.Of(node, box, registers);

        Interval bounds = registers[instructions[^1].Target];
        ArrayPool<Interval>.Shared.Return(registers);
        return bounds;
    }

    /// <summary>For each node, the last node that has it as an operand.</summary>
    private static int[] LastUses(ReadOnlySpan<Node> nodes)
    {
        int[] lastUse = new int[nodes.Length];
        for (int i = 0; i < nodes.Length; i++)
        {
            for (int operand = 0; operand < nodes[i].Arity; operand++)
                lastUse[nodes[i][operand]] = i;
        }

        return lastUse;
    }

    private static int Padded(int count) => (count + Lanes - 1) / Lanes * Lanes;

    private void CheckIfLong()
    {
        if (instructions.Length >= LongTape)
            Deadline.Check();
    }

    private void Run(
        ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> values, Span<double> registers)
    {
        int width = Padded(values.Length);
        foreach (ref readonly (Node Node, int Target) instruction in instructions.AsSpan())
        {
            ref readonly Node node = ref instruction.Node;
            Span<double> result = registers.Slice(instruction.Target * width, width);
            if (node.Operation == Operation.Coordinate)
            {
                ReadOnlySpan<double> coordinates = node.Parameter switch { 0 => x, 1 => y, _ => z };
                coordinates.CopyTo(result);

                // Stale numbers in the padding could send a whole vector down a slow path.
                result[coordinates.Length..].Fill(coordinates[^1]);
            }
            else if (node.Table is GridField table)
            {
                table.Evaluate(x, y, z, result[..values.Length]);
                result[values.Length..].Fill(result[values.Length - 1]);
            }
            else
            {
                BatchArithmetic.Apply(
                    node,
                    registers.Slice(node.A * width, width),
                    registers.Slice(node.B * width, width),
                    registers.Slice(node.C * width, width),
                    result);
            }
        }

        registers.Slice(instructions[^1].Target * width, values.Length).CopyTo(values);
    }
}
