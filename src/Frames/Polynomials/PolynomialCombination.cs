namespace Frames;

/// <summary>
/// A solution in the polynomial frame. The solver needs no coefficients, so they are found when first asked for.
/// </summary>
internal sealed class PolynomialCombination : ICombination
{
    private readonly Lazy<(PlainElements Elements, double[] Coefficients)> expanded;
    private readonly long count;

    /// <param name="set">The elements.</param>
    /// <param name="modes">The function on the leaves, which must not change.</param>
    /// <param name="count">How many of the elements it is made of.</param>
    public PolynomialCombination(ElementSet set, TileVector modes, long count)
    {
        Set = set;
        Modes = modes;
        this.count = count;

        // In any other mode it would keep the exception of a deadline for good.
        expanded = new(
            () => (
                new PlainElements(set),
                new Interpolation(set, new ElementTransform(set.Family)).Of(modes, new TileVector(set.Family.Tiling))),
            LazyThreadSafetyMode.PublicationOnly);
    }

    public ElementSet Set { get; }

    public TileVector Modes { get; }

    public IEnumerable<Element> Elements
    {
        get
        {
            IEnumerable<Element> all = expanded.Value.Elements.With(expanded.Value.Coefficients, withFixed: true);
            return count == Set.Count ? all : all.OrderByDescending(element => Math.Abs(element.Coefficient)).Take((int)count);
        }
    }
}
