using Frames.Wavelets;

namespace Frames.Tests.Wavelets;

public class BSplineTests
{
    [TestCase(0, 2.0 / 3)]
    [TestCase(1, 0)]
    [TestCase(2, -2)]
    public void CardinalCubicAtItsCentre(int derivative, double expected) =>
        Assert.That(BSpline.Value([0, 1, 2, 3, 4], 2, derivative), Is.EqualTo(expected).Within(1e-15));

    [Test]
    public void CubicBoundaryWaveletHasTheReferenceMask() =>
        Assert.That(BSpline.VanishingMomentWeights([0, 0, 0, 1, 2, 3, 4], 4),
            Is.EqualTo(new[] { 1, -28.0 / 24, 9.0 / 24 }).Within(1e-14));
}
