using Frames.Experiments;
using Frames.Recovery;
using MathNet.Numerics.LinearAlgebra;

namespace Frames.Tests.Experiments;

/// <summary>The models of the sparse-recovery experiments, and small versions of the experiments.</summary>
public class RecoveryExperimentTests
{
    [Test]
    public void TheVolterraMatrixIntegrates()
    {
        // The hats at the ends have the norm √(h/3) and the others √(2h/3), and they add up to u = 1, with K u = t.
        StoredMatrix k = new VolterraModel(5).K;
        double[] one = [.. Enumerable.Range(0, 33).Select(j => j > 8 ? 0 : Math.Sqrt((j % 8 == 0 ? 1 : 2) / 24.0))];
        Assert.That(Math.Pow(Vectors.Norm(k.Apply(one)), 2), Is.EqualTo(1 / 3.0).Within(1e-14));

        // In any basis the pencil of the Gram and mass matrices has the eigenvalues 1/(π(n + ½))².
        Matrix<double> mass = global::Frames.Wavelets.IntervalBasis.Primbs(2, 2, 0, 0).Gram(8, 2, 0);
        var gram = Matrix<double>.Build.Dense(33, 33, (i, j) => k.DotColumn(i, k.Column(j)) * Math.Sqrt(mass[i, i] * mass[j, j]));
        IEnumerable<double> values = CreateMatrix.DenseOfMatrix(mass).Solve(gram).Evd().EigenValues.Select(value => value.Real);
        Assert.That(values.OrderDescending().Take(3).Select((value, n) => value * Math.Pow(Math.PI * (n + 0.5), 2)),
            Is.All.EqualTo(1).Within(1e-4));
    }

    [Test]
    public void TheDictionaryIsTwoOrthonormalBases()
    {
        DenseMatrix a = RecoveryModels.TwoWaveletBases();
        double[] x = new Random(1).Gaussians(128);
        Assert.That(a.Apply(a.ApplyAdjoint(x)), Is.EqualTo(Vectors.Times(x, 2)).Within(1e-11));
    }

    [Test]
    public void PreconditioningGainsOrdersOfMagnitude() =>
        Assert.That(Findings(new VolterraConditioning(level: 10, blockLevel: 8))[0].Holds, Is.True);

    [Test]
    public void DecreasingThresholdsKeepVolterraSupportsSmall() =>
        Assert.That(Findings(new VolterraThresholding(level: 6, steps: 400))[2].Holds, Is.True);

    [Test]
    public void SteepestDescentNeedsAFifthOfTheProducts() =>
        Assert.That(Findings(new ProjectedCosine(192, 257, 54)).Select(finding => finding.Holds), Is.All.True);

    [Test]
    public void TheDeterministicCasesAreReproduced() => Assert.That(
        Findings(new PursuitTrap()).Concat(Findings(new NonlinearThresholding())).Append(Findings(new DynamicPet(runs: 10))[0])
            .Select(finding => finding.Holds),
        Is.All.True);

    private static IReadOnlyList<Finding> Findings(Experiment experiment) =>
        experiment.Perform(new Laboratory(TextWriter.Null, CancellationToken.None) { MaxSeconds = 600 }).Findings;
}
