namespace Frames;

/// <summary>A real function of position, such as a source. It may be called from several threads at once.</summary>
public abstract class Field
{
    private protected Field()
    {
    }

    /// <summary>The field with one value everywhere.</summary>
    public static Field Constant(double value) => new ConstantField(value);

    /// <summary>The field given by a function of x.</summary>
    public static Field From(Func<double, double> function) => From((x, _, _) => function(x));

    /// <summary>The field given by a function of x and y.</summary>
    public static Field From(Func<double, double, double> function) => From((x, y, _) => function(x, y));

    /// <summary>The field given by a function of x, y and z.</summary>
    public static Field From(Func<double, double, double, double> function) => new DelegateField(function);

    /// <summary>Lets a number stand for a constant field.</summary>
    public static implicit operator Field(double value) => Constant(value);

    /// <summary>Evaluates at many points. All four spans have one length; unused coordinates are zero.</summary>
    internal abstract void Evaluate(ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> values);

    /// <summary>
    /// Bounds on the values over a closed box, possibly infinite, or null if the field can only be sampled.
    /// They reveal features that fall between sample points.
    /// </summary>
    internal virtual Interval? Enclose(ReadOnlySpan<Interval> box) => null;

    /// <summary>Adds planes through a box on which the field is known to switch between branches, and so may jump.</summary>
    internal virtual void AddSwitches(ReadOnlySpan<Interval> box, List<AxisPlane> planes)
    {
    }

    /// <summary>
    /// The field to use on planes across an axis. One that forgives round-off then does so only in the plane's position, so
    /// that within the plane it jumps exactly at its switches. A field that wraps a condition's place must pass this on.
    /// </summary>
    internal virtual Field OnPlanesAcross(int axis) => this;

    /// <summary>
    /// Why the value at a point is not a number, if the field knows: "table 'k' does not cover (1, 2)". A field that wraps
    /// another passes this on.
    /// </summary>
    internal virtual string? WhyUndefined(ReadOnlySpan<double> point) => null;

    /// <summary>An axis along which the field is known not to vary.</summary>
    internal virtual int? FlatAxis => null;

    /// <summary>Whether it is known not to jump, so that no search for that is needed.</summary>
    internal virtual bool IsContinuous => false;

    /// <inheritdoc cref="ValueAt"/>
    internal double Sample(double[] point) => ValueAt(point);

    /// <summary>The value at one point, whose missing coordinates are zero.</summary>
    internal double ValueAt(ReadOnlySpan<double> point)
    {
        Deadline.Check();
        Span<double> value = [0];
        Evaluate([point[0]], [point.Length > 1 ? point[1] : 0], [point.Length > 2 ? point[2] : 0], value);
        return value[0];
    }

    private sealed class ConstantField(double value) : Field
    {
        internal override void Evaluate(
            ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> values) => values.Fill(value);

        internal override Interval? Enclose(ReadOnlySpan<Interval> box) => new Interval(value, value);
    }

    private sealed class DelegateField(Func<double, double, double, double> function) : Field
    {
        internal override void Evaluate(
            ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> values)
        {
            for (int i = 0; i < values.Length; i++)
                values[i] = function(x[i], y[i], z[i]);
        }
    }
}
