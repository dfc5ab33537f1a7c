namespace Frames.Recovery;

/// <summary>A ⊗ I: one operator on each of several interleaved channels.</summary>
internal sealed class ChannelOperator(ILinearOperator single, int channels) : ILinearOperator
{
    public ILinearOperator Single => single;

    public int Channels => channels;

    public int Rows => single.Rows * channels;

    public int Columns => single.Columns * channels;

    public void Apply(ReadOnlySpan<double> x, Span<double> result) => OnEach(single.Apply, x, result);

    public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result) => OnEach(single.ApplyAdjoint, y, result);

    private void OnEach(LinearMap map, ReadOnlySpan<double> x, Span<double> result)
    {
        double[] input = new double[x.Length / channels], output = new double[result.Length / channels];
        for (int l = 0; l < channels; l++)
        {
            for (int i = 0; i < input.Length; i++)
                input[i] = x[i * channels + l];
            map(input, output);
            for (int i = 0; i < output.Length; i++)
                result[i * channels + l] = output[i];
        }
    }
}
