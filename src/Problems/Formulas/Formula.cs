namespace Frames.Problems;

/// <summary>A field written as text, such as <c>sin(pi*x) * y</c>.</summary>
public abstract class Formula : Field
{
    private Formula()
    {
    }

    /// <summary>The partial derivative along an axis, wherever the formula is smooth.</summary>
    internal abstract Formula Derivative(int axis);
}
