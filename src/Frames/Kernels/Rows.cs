using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Row = System.Runtime.Intrinsics.Vector512<double>;

namespace Frames;

/// <summary>Arithmetic on rows of a tile: eight doubles, in as many registers as the processor needs.</summary>
internal static class Rows
{
    public static Row Of(Func<int, double> lane) =>
        Vector512.Create(lane(0), lane(1), lane(2), lane(3), lane(4), lane(5), lane(6), lane(7));

    /// <summary>a·b + c, fused where the processor can.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Row MultiplyAdd(Row a, Row b, Row c) => Vector512.MultiplyAddEstimate(a, b, c);
}
