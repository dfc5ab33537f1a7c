using System.Runtime.CompilerServices;

namespace Frames.Approximation;

/// <summary>One number for each axis; zero beyond the dimension.</summary>
[InlineArray(3)]
internal struct Point
{
    private double first;
}
