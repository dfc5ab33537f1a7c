using System.Globalization;
using System.Text;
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
        Guard(() =>
        {
            if (Directory.Exists(path))
                throw new IOException("it is a folder");
            if (inputs.Any(input => input.Length > 0 && Target(input) == Target(path)))
                throw new IOException("it is one of the input files");
            if (!IsDevice)
                File.Create(Scratch(), bufferSize: 1, FileOptions.DeleteOnClose).Dispose();
        });
    }

    /// <summary>Such as /dev/stdout, which must be written to and not replaced.</summary>
    private bool IsDevice => Path.GetDirectoryName(Path.GetFullPath(path)) is "/dev" or "/dev/fd";

    /// <exception cref="ProblemException">The file cannot be written.</exception>
    public void Write(IReadOnlyList<IReadOnlyList<double>> columns) => Guard(() =>
    {
        byte[] bytes = Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".npy" => NumPyFormat.Write(columns),
            ".mtx" => MatrixMarketFormat.Write(columns),
            _ => Encoding.ASCII.GetBytes(string.Concat(Enumerable.Range(0, columns[0].Count).Select(row =>
                string.Join(',', columns.Select(column => column[row].ToString(CultureInfo.InvariantCulture))) + '\n'))),
        };
        if (IsDevice)
        {
            File.AppendAllBytes(path, bytes);
            return;
        }

        string scratch = Scratch();
        try
        {
            File.WriteAllBytes(scratch, bytes);
            File.Move(scratch, Target(path), overwrite: true);
        }
        finally
        {
            File.Delete(scratch);
        }
    });

    private static string Target(string path) =>
        new FileInfo(path) is { LinkTarget: not null } link
            ? link.ResolveLinkTarget(returnFinalTarget: true)!.FullName
            : Path.GetFullPath(path);

    private string Scratch() => Path.Combine(Path.GetDirectoryName(Target(path))!, $".{Guid.NewGuid():N}.tmp");

    private void Guard(Action write)
    {
        try
        {
            write();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = fault switch
            {
                UnauthorizedAccessException => "permission denied",
                DirectoryNotFoundException => "its folder does not exist",
                ArgumentException => "that is not a path",
                _ => fault.Message,
            };
            throw new ProblemException($"frames: cannot write to '{Spelling.OneLine(path, 200)}': {cause}", fault);
        }
    }
}
