using Frames.Adaptive;
using Frames.Problems;

namespace Frames.Tests.Problems;

/// <summary>
/// Problem files as users of a release wrote them, with every key. Each has a known value at its probe, which a key that
/// was dropped or read differently would change. Add files for new keys, and never edit these.
/// </summary>
[Parallelizable(ParallelScope.All)]
public class ReleasedFileTests
{
    // u = x² + y.
    private const string Coefficients = """
        title = "All terms"
        equation = "poisson"
        boxes = [{ x = [0, 1], y = [0, 1] }, { x = [1, 2], y = [0, "1/2"] }]
        diffusion = "a"
        convection = [1, "x"]
        reaction = 3
        source = "-2*a - 2*x + 3*x + 3*u"
        tolerance = 1e-7
        probes = [[1.5, 0.25]]

        [define]
        u = "x^2 + y"
        a = "1 + x"

        [[boundary]]
        dirichlet = "u"

        [[boundary]]
        where = "y == 0"
        neumann = "-a"

        [[boundary]]
        where = "x == 2"
        robin = 5
        neumann = "2*x*a + 5*u"
        """;

    // The clamped beam bends by F/192 under a load in its middle; the data add x.
    private const string Beam = """
        equation = "biharmonic"
        patches = [{ x = [0, 0.7] }, { x = [0.3, 1] }]
        absolute_tolerance = 1e-7
        probes = [[0.5]]

        [[point_load]]
        at = [0.5]
        value = 96

        [[boundary]]
        dirichlet = "x"
        slope = "if(x > 0.5, 1, -1)"
        """;

    private const string Cube = """
        boxes = [{ x = [0, 1], y = [0, 1], z = [0, 2] }]
        exact = "x*(1 - x) * y*(1 - y) * z*(2 - z)"
        probes = [[0.5, 0.5, 1]]
        """;

    // The force is −νΔv, for the stream function ψ = x²(1 − x)² y²(1 − y)².
    private const string Stokes = """
        equation = "stokes"
        boxes = [{ x = [0, 1], y = [0, 1] }]
        viscosity = 0.5
        force = [
          "-0.5 * ((2 - 12*x + 12*x^2) * (2*y - 6*y^2 + 4*y^3) + x^2*(1 - x)^2 * (24*y - 12))",
          "0.5 * ((2 - 12*y + 12*y^2) * (2*x - 6*x^2 + 4*x^3) + y^2*(1 - y)^2 * (24*x - 12))",
        ]
        probes = [[0.5, 0.5]]
        """;

    private const string NavierStokes = """
        equation = "navier-stokes"
        boxes = [{ x = [0, 1], y = [0, 1] }]
        viscosity = 0.1
        exact = "16 * (x*(1 - x) * y*(1 - y))^2"
        probes = [[0.5, 0.5]]
        """;

    // A tube gives off 2π by its outer wall, so u = 20 + 1/(2·5) there. It rises by ln 2 across the wall to the bore.
    private const string Tube = """
        axisymmetric = true
        periodic = ["y"]
        probes = [[1, 0.5]]
        region = [
          { name = "wall", x = [0, 2], y = [0, 1], diffusion = [1, 7], power = 0 },
          { name = "bore", x = [-inf, 1], void = true },
        ]
        boundary = [
          { name = "air", robin = 5, ambient = 20 },
          { name = "wire", on = "bore", floating = true, flow = "2*pi" },
        ]
        """;

    // With ν = 0 a strip with free sides bends like a beam, by 5f/384.
    private const string Bridge = """
        equation = "biharmonic"
        boxes = [{ x = [0, 1], y = [0, 1] }]
        source = 384
        poisson_ratio = 0
        probes = [[0.5, 0.5]]
        boundary = [{ support = "free" }, { where = "x == 0 or x == 1", support = "hinged" }]
        """;

    [TestCase(Tube, 20.793147, TestName = "ReleasedTube")]
    [TestCase(Bridge, 5, TestName = "ReleasedBridge")]
    [TestCase(Coefficients, 2.5, TestName = "ReleasedCoefficients")]
    [TestCase(Beam, 1, TestName = "ReleasedBeam")]
    [TestCase(Cube, 1.0 / 16, TestName = "ReleasedCube")]
    [TestCase(Stokes, 1.0 / 256, TestName = "ReleasedStokes")]
    [TestCase(NavierStokes, 1.0 / 16, TestName = "ReleasedNavierStokes")]
    public void AReleasedFileKeepsItsMeaning(string text, double expected)
    {
        var file = ProblemFile.Parse(text);
        Solution u = file.Problem.Solve(file.Options);
        Assert.That(u.Status, Is.EqualTo(SolverStatus.Converged));
        Assert.That(u.ValueAt([.. file.Probes.Single()]), Is.EqualTo(expected).Within(0.01).Percent);
    }

    [Test]
    public void ReleasedSettingsAreKept()
    {
        (ProblemFile relative, ProblemFile absolute) = (ProblemFile.Parse(Coefficients), ProblemFile.Parse(Beam));
        Assert.That(relative.Title, Is.EqualTo("All terms"));
        Assert.That((relative.Options.Tolerance, absolute.Options.AbsoluteTolerance), Is.EqualTo((1e-7, 1e-7)));
    }
}
