using System.Diagnostics;
using System.Runtime.Versioning;
using Frames.Problems;

namespace Frames.Tests.Cli;

/// <summary>Output goes where a shell would send it, and nowhere else.</summary>
[Platform("Linux")]
[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
[SupportedOSPlatform("linux")]
public sealed class OutputPathTests : IDisposable
{
    private const string Line = "boxes = [{ x = [0, 1] }]\nsource = 1\n";

    private readonly TemporaryFolder folder = new();

    [SetUp]
    public void FillFolder() => Shell("mkdir -p real/sub; ln -s real/sub sub; echo bystander > t.csv");

    public void Dispose() => folder.Dispose();

    [TestCase("echo old > real/t.csv; ln -s ../t.csv real/sub/l.csv", "sub/l.csv")]
    [TestCase("touch real/t.csv; ln -s ../t.csv real/sub/l.csv", "sub/l.csv")]
    [TestCase("ln -s ../t.csv real/sub/l.csv", "sub/l.csv")]
    [TestCase("true", "sub/../t.csv")]
    [TestCase("ln -s sub/../t.csv l.csv", "l.csv")]
    [TestCase("ln -s \"$PWD/sub/m\" l.csv; ln -s ./../../sub/../t.csv sub/m", "l.csv")]
    public void LinksAreFollowedAsTheSystemDoes(string setUp, string name)
    {
        Shell(setUp);
        string links = Shell("find . -type l");
        Assert.That(Invocation.Solve(Line, $"--out {folder[name]}").Code, Is.Zero);
        Assert.That(Shell("cat real/t.csv"), Does.StartWith("x,u,"));
        Assert.That(Shell("cat t.csv"), Is.EqualTo("bystander"));
        Assert.That(Shell("find . -type l"), Is.EqualTo(links));
    }

    [TestCase("ln -s m.csv l.csv; ln -s l.csv m.csv", "l.csv", "its links form a loop")]
    [TestCase("ln -s loop loop", "loop/l.csv", "its links form a loop")]
    [TestCase("ln -s missing/t.csv l.csv", "l.csv", "its folder does not exist")]
    [TestCase("true", "missing/../t.csv", "its folder does not exist")]
    [TestCase("true", "t.csv/../t.csv", "its folder does not exist")]
    [TestCase("ln -s t.csv/ l.csv", "l.csv", "its folder does not exist")]
    [TestCase("ln -s real l.csv", "l.csv", "it is a folder")]
    [TestCase("chmod a-w t.csv; ln -s t.csv l.csv", "l.csv", "it is read-only")]
    public void PathThatLeadsToNoFileIsRefused(string setUp, string name, string cause)
    {
        Shell(setUp);
        var run = Invocation.Solve(Line, $"--out {folder[name]}");
        Assert.That((run.Code, run.Output), Is.EqualTo((2, "")));
        Assert.That(run.Error, Does.Contain(cause));
        Assert.That(Shell("cat t.csv"), Is.EqualTo("bystander"));
    }

    [Test]
    public void NamedPipeGetsTheWholeFile()
    {
        Shell("mkfifo p.csv");
        Task<string> reader = Task.Run(() => Shell("timeout 60 cat p.csv"));
        Assert.That(Invocation.Solve(Line, $"--out {folder["p.csv"]} --out {folder["t.csv"]}").Code, Is.Zero);
        Assert.That(reader.Result, Is.EqualTo(Shell("cat t.csv")));
        Assert.That(Shell("stat -c %F p.csv"), Is.EqualTo("fifo"));
    }

    [Test]
    public void DeviceIsAStream() => Assert.That(FileStatus.KindOf("/dev/null"), Is.EqualTo(FileKind.Stream));

    [Test]
    public void OpenDescriptorIsAppendedTo()
    {
        using var log = new FileStream(folder["t.csv"], FileMode.Append, FileAccess.Write, FileShare.ReadWrite);
        AtomicFile.Write($"/dev/fd/{log.SafeFileHandle.DangerousGetHandle()}", stream => stream.Write("new"u8));
        Assert.That(Shell("cat t.csv"), Is.EqualTo("bystander\nnew"));
    }

    [TestCase("short")]
    [TestCase("longer than what was there")]
    public void AnotherUsersFileStaysTheirs(string contents)
    {
        Assume.That(Environment.IsPrivilegedProcess, "Only root can give a file away.");
        Shell("chown 4321:8765 t.csv; chmod 644 t.csv");
        AtomicFile.Write(folder["t.csv"], stream => stream.Write(System.Text.Encoding.UTF8.GetBytes(contents)));
        Assert.That(Shell("stat -c '%u:%g %a' t.csv; cat t.csv"), Is.EqualTo($"4321:8765 644\n{contents}"));
        Assert.That(folder.Names, Is.EquivalentTo(new[] { "real", "sub", "t.csv" }));
    }

    [Test]
    public void HardLinkKeepsTheOldContents()
    {
        Shell("ln t.csv u.csv");
        AtomicFile.Write(folder["u.csv"], stream => stream.Write("new"u8));
        Assert.That(Shell("cat t.csv u.csv"), Is.EqualTo("bystander\nnew"));
    }

    [TestCase("true", "real/k.csv")]
    [TestCase("true", "sub/../k.csv")]
    [TestCase("ln real/k.csv u.csv", "u.csv")]
    [TestCase("ln -s real/p.toml u.html", "u.html")]
    public void InputIsNoOutput(string setUp, string name)
    {
        File.WriteAllText(folder["real/p.toml"], Line + "[[table]]\nname = 'k'\nfile = 'k.csv'\nx = [0, 1]");
        Shell($"echo 1,2 > real/k.csv; {setUp}");
        var run = Invocation.Of($"solve {folder["real/p.toml"]} --out {folder[name]}");
        Assert.That(run.Code, Is.EqualTo(2));
        Assert.That(run.Error, Does.Contain("it is one of the input files"));
    }

    [Test]
    public void CopyOfAnInputIsAnotherFile()
    {
        Shell("cp -p t.csv u.csv");
        Assert.That(() => FileIdentity.RequireNoInput(folder["u.csv"], [folder["t.csv"]]), Throws.Nothing);
    }

    [TestCase("ln -s real/u.csv u.vtu", 2)]
    [TestCase("touch real/u.csv; ln real/u.csv u.vtu", 2)]
    [TestCase("true", 0)]
    public void TwoFormatsCannotShareAFile(string setUp, int code)
    {
        Shell(setUp);
        var run = Invocation.Solve(Line, $"--out {folder["real/u.csv"]} --out {folder["sub/../u.csv"]} --out {folder["u.vtu"]}");
        Assert.That((run.Code, run.Error.Contains("it is the same file as")), Is.EqualTo((code, code == 2)));
    }

    [Test]
    public void FolderOfExperimentsIsMadeBehindALinkAndItsFilesStayApart()
    {
        var files = new Frames.Experiments.OutputFolder(folder["sub/../new/"]);
        Shell("ln -s a.csv real/new/b.svg");
        files.Write("a.csv", "a");
        Assert.That(() => files.Write("b.svg", "b"), Throws.TypeOf<ProblemException>());
        Assert.That(Shell("cat real/new/a.csv"), Is.EqualTo("a"));
        Assert.That(folder.Names, Does.Not.Contain("new"));
    }

    /// <summary>The shell is the independent judge of what a path means.</summary>
    private string Shell(string script)
    {
        var start = new ProcessStartInfo("sh", ["-ec", script]) { WorkingDirectory = folder[""], RedirectStandardOutput = true };
        using Process shell = Process.Start(start)!;
        string output = shell.StandardOutput.ReadToEnd();
        shell.WaitForExit();
        return shell.ExitCode == 0 ? output.TrimEnd() : throw new InvalidOperationException($"'{script}' failed.");
    }
}
