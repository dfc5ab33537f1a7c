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
        if (IsDevice)
            return;
        AtomicFile.Check(path);
        if (File.Exists(path) && inputs.Any(input => File.Exists(input) && Target(input) == Target(path)))
            throw Fault("it is one of the input files");
    }

    /// <summary>Such as /dev/stdout, which must be written to and not replaced.</summary>
    private bool IsDevice => Path.GetDirectoryName(path) is "/dev" or "/dev/fd";

    /// <exception cref="ProblemException">The file cannot be written.</exception>
    public void Write(IReadOnlyList<IReadOnlyList<double>> columns)
    {
        byte[] bytes = MatrixFile.Encode(path, columns);
        if (IsDevice)
            Append(bytes);
        else
            AtomicFile.Write(path, stream => stream.Write(bytes));
    }

    private static string Target(string path) =>
        File.ResolveLinkTarget(Path.GetFullPath(path), returnFinalTarget: true)?.FullName ?? Path.GetFullPath(path);

    private void Append(byte[] bytes)
    {
        try
        {
            using FileStream device = File.Open(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            if (device.CanSeek)
                device.Seek(0, SeekOrigin.End);
            device.Write(bytes);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw Fault(fault.Message);
        }
    }

    private ProblemException Fault(string cause) => new($"cannot write to '{Spelling.OneLine(path, 200)}': {cause}");
}
