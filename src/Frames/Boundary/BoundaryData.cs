namespace Frames;

/// <summary>The boundary cut into faces, with the data on each. It has none where u = 0 is built into the frame.</summary>
internal sealed class BoundaryData
{
    private readonly Dictionary<Face, FaceData> byFace;

    /// <inheritdoc cref="BoundaryParts.Assign"/>
    public BoundaryData(Forest forest, BoundaryConditions conditions, int formOrder, Measure measure = default)
        : this(DataOn(BoundaryParts.Assign(forest, conditions, formOrder, measure), conditions, measure), conditions.IsEmpty)
    {
        // A flow is found with a function that is 1 on its faces.
        NeedsLifting |= Faces.Any(data => data.Face.Conductor is not null)
            || (formOrder == 1 && Faces.Any(data => data.Face is { IsEssential: true, Name: not null }));
    }

    private BoundaryData(FaceData[] faces, bool isBuiltIn)
    {
        Faces = faces;
        IsBuiltIn = isBuiltIn;
        byFace = faces.ToDictionary(data => data.Face);
        Coefficients = [.. faces.SelectMany(data => data.Values.Append(data.Flux))];
        NeedsLifting = !IsHomogeneous;
    }

    public FaceData[] Faces { get; }

    /// <summary>Whether u is zero on the whole boundary, and the frame sees to that.</summary>
    public bool IsBuiltIn { get; }

    /// <summary>The faces on which u is not given.</summary>
    public IEnumerable<Face> FreeFaces => Faces.Select(data => data.Face).Where(face => !face.IsEssential);

    /// <summary>The fluxes and the Dirichlet data.</summary>
    public Coefficient[] Coefficients { get; }

    /// <summary>Whether u is zero wherever it is given.</summary>
    public bool IsHomogeneous => Faces.All(data => data.Values.All(value => value.IsZero));

    /// <summary>Whether the frame needs the elements that do not vanish on the essential faces.</summary>
    public bool NeedsLifting { get; private init; }

    /// <summary>Changes whenever the approximation of some data does.</summary>
    public int Version => Coefficients.Sum(coefficient => coefficient.Version);

    public FaceData this[Face face] => byFace[face];

    /// <summary>The same faces, with u or the ambient value 1 on those of a name, if any, and all other data zero.</summary>
    public BoundaryData UnitOn(string? name)
    {
        FaceData Unit(FaceData data)
        {
            Coefficient Constant(double value) => new(value, data.Robin.Pieces, data.Flux.Name);
            bool isChosen = name is not null && data.Face.Name == name && data.IsTerminal;
            return data with
            {
                Values = [.. data.Values.Select(_ => Constant(isChosen ? 1 : 0))],
                Flux = isChosen ? data.Robin : Constant(0),
            };
        }

        return new BoundaryData(Array.ConvertAll(Faces, Unit), IsBuiltIn) { NeedsLifting = NeedsLifting };
    }

    private static FaceData[] DataOn(BoundaryPart[] parts, BoundaryConditions conditions, Measure measure)
    {
        double FlowPerArea(int conductor) =>
            conditions.All.Where((_, number) => conditions.ConductorOf(number) == conductor).Sum(section => section.Flow ?? 0)
            / parts.Where(part => part.Face.Conductor == conductor).Sum(part => part.Area(measure));

        return Array.ConvertAll(parts, part =>
        {
            BoundaryCondition condition = conditions.On(part);
            (Field? Field, string Name)[] values = [(condition.Dirichlet, "Dirichlet data"), (condition.Slope, "slope")];
            Field? flux = part.Face.Conductor is int conductor ? FlowPerArea(conductor) : condition.Neumann;
            return new FaceData(
                part.Face,
                [.. values.Take(part.Face.FixedDerivatives).Select(given =>
                    part.Approximate(given.Field, given.Name, conditions.Kinks))],
                part.Approximate(flux, "Neumann data"),
                part.Approximate(condition.Robin, "Robin coefficient"));
        });
    }
}
