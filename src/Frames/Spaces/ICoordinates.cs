namespace Frames;

/// <summary>The elements of a solution that carry no Dirichlet data, at unit energy, as the entries of plain vectors.</summary>
internal interface ICoordinates
{
    int Size { get; }

    /// <summary>A mesh that carries them.</summary>
    Mesh Mesh { get; }

    /// <summary>Each, with its coefficient in that solution.</summary>
    IEnumerable<Element> Elements { get; }

    /// <summary>Sets y = G x.</summary>
    void Multiply(MeshForm form, ReadOnlySpan<double> x, Span<double> y);

    /// <summary>Sets f to the load, less what the elements with the Dirichlet data bear of it.</summary>
    void Load(MeshProblem problem, Span<double> f);

    /// <summary>The function with these coefficients, and with the Dirichlet data.</summary>
    Iterate FunctionOf(ReadOnlySpan<double> x);
}
