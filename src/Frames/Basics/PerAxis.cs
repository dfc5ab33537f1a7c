using System.Runtime.CompilerServices;

namespace Frames;

/// <summary>One value for each axis.</summary>
[InlineArray(3)]
internal struct PerAxis<T>
{
    private T first;
}
