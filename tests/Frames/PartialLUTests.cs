using MathNet.Numerics.LinearAlgebra;

namespace Frames.Tests.Core;

public class PartialLUTests
{
    [Test]
    public unsafe void LeavesTheSchurComplement([Values(1, 2, 4, 8)] int lanes, [Values(1, 7, 37, 150)] int pivots)
    {
        const int Size = 163;
        Matrix<double> a = Matrix<double>.Build.Random(Size, Size, seed: pivots);
        a[0, 0] = pivots > 1 ? 0 : 1;
        int rest = Size - pivots;
        Matrix<double> solved = a.SubMatrix(0, pivots, 0, pivots).Solve(a.SubMatrix(0, pivots, pivots, rest));
        Matrix<double> expected = a.SubMatrix(pivots, rest, pivots, rest) - a.SubMatrix(pivots, rest, 0, pivots) * solved;

        double[] entries = a.ToRowMajorArray();
        fixed (double* first = entries)
            new PartialLU(new DenseView(first, Size, Size, Size), new int[pivots], lanes, new Workers(1)).Run();

        Matrix<double> found = Matrix<double>.Build.DenseOfRowMajor(Size, Size, entries).SubMatrix(pivots, rest, pivots, rest);
        Assert.That((found - expected).FrobeniusNorm(), Is.LessThan(1e-10 * expected.FrobeniusNorm()));
    }
}
