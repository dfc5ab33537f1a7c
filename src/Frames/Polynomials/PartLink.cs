using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Row = System.Runtime.Intrinsics.Vector512<double>;

namespace Frames;

/// <summary>
/// A part's elements on one of its cells. An element is a product of one factor for each axis: a bubble where the part is
/// an interval, and a hat or a spike where it is a point. Both are ℓ − Σ b (∫ ℓ b) μ/(Λ + μ), the polynomial with the least
/// ∫ v′² + μ v². The spike has μ = ∞. The hat takes μ from the reaction and the Rayleigh quotients of the element's factors
/// that are no hats, so it decays as the solution would.
/// </summary>
/// <remarks>
/// Coefficients come in rows of eight, whose lanes are the slots of the bubbles along the first interval. A face has a row
/// for each bubble along its second, and hats only. An edge has a row for each choice of hats and spikes. A vertex has one
/// row, with those choices as its lanes.
/// </remarks>
internal readonly struct PartLink
{
    /// <summary>A μ for which μ/(Λ + μ) is 1.</summary>
    public const double Spike = 1e150;

    /// <summary>a/h² along an interval; a times the spike's Rayleigh quotient at a point.</summary>
    public readonly PerAxis<double> Rates;

    /// <summary>h²/a at a point, with the cell's width h: it turns a Rayleigh quotient into μ.</summary>
    public readonly PerAxis<double> Scales;

    public PartLink(Part part, Spot spot, Shapes shapes, int firstRow, int partRow)
    {
        Spot = spot;
        FirstRow = firstRow;
        PartRow = partRow;
        Material material = part.Material!;
        Reaction = material.Reaction;
        for (int axis = 0; axis < 3; axis++)
        {
            double a = material.Diffusion[axis], h = part.CellSide(spot, axis).Width;
            if (!spot.IsPoint(axis))
            {
                Rates[axis] = a / (h * h);
                continue;
            }

            // On sides g and h the quotient is Λ (1/g + 1/h)/(g + h) = Λ/(gh).
            Rates[axis] = a * shapes.SpikeEigenvalue / ((part.Above[axis]?.Width ?? h) * (part.Below[axis]?.Width ?? h));
            Scales[axis] = h * h / a;
        }
    }

    public Spot Spot { get; }

    /// <summary>Where this cell's share of the part's moments goes.</summary>
    public int FirstRow { get; }

    /// <summary>Where the part's coefficients are: in the rows of its first link.</summary>
    public int PartRow { get; }

    public double Reaction { get; }

    /// <summary>For a vertex, 1 in the lanes whose factor along an axis is a spike.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Row SpikeLanes(int axis) => axis switch
    {
        0 => Vector512.Create(0.0, 1, 0, 1, 0, 1, 0, 1),
        1 => Vector512.Create(0.0, 0, 1, 1, 0, 0, 1, 1),
        _ => Vector512.Create(0.0, 0, 0, 0, 1, 1, 1, 1),
    };

    /// <summary>For a vertex, μ along an axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Row VertexMu(int axis)
    {
        Row ofSpikes = Rates[0] * SpikeLanes(0) + Rates[1] * SpikeLanes(1) + Rates[2] * SpikeLanes(2);
        return Scales[axis] * (Vector512.Create(Reaction) + ofSpikes) + Spike * SpikeLanes(axis);
    }
}
