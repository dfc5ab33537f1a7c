using Frames.Problems;

namespace Frames.Cli.Recover;

/// <summary>
/// Where <c>--out</c> writes: <c>.npy</c>, <c>.mtx</c>, or else CSV with a line for each unknown. It is replaced whole.
/// </summary>
internal sealed class SolutionFile
{
    private readonly string path;

    /// <summary>Tries the place out before any work is spent.</summary>
    /// <exception cref="ProblemException">It cannot be written, or is one of the inputs.</exception>
    public SolutionFile(string path, params string[] inputs)
    {
        this.path = path;
        AtomicFile.Check(path);
        FileIdentity.RequireNoInput(path, inputs);
    }

    /// <exception cref="ProblemException">The file cannot be written.</exception>
    public void Write(IReadOnlyList<IReadOnlyList<double>> columns)
    {
        byte[] bytes = MatrixFile.Encode(path, columns);
        AtomicFile.Write(path, stream => stream.Write(bytes));
    }
}
