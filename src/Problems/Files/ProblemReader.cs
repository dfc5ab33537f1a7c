using System.Globalization;

namespace Frames.Problems;

/// <summary>The keys of a problem file and what they mean.</summary>
internal sealed class ProblemReader(TomlText source, string folder)
{
    private static readonly string[] Keys =
        ["title", "equation", "boxes", "patches", "source", "exact", "diffusion", "convection", "reaction", "tolerance",
            "absolute_tolerance", "probes", "define", "point_load", "boundary", "viscosity", "force", "axisymmetric", "periodic",
            "poisson_ratio", "region", "table"];

    private static readonly string[] BoundaryKeys =
        ["name", "where", "on", "dirichlet", "slope", "neumann", "robin", "ambient", "floating", "flow", "support", "velocity"];

    private static readonly string[] Axes = ["x", "y", "z"];

    private readonly ValueReader read = new(source);

    public ProblemFile Read()
    {
        var file = new CheckedTable(source, new TomlTree(source).Read(), Keys, _ => null);
        Equation equation = file["equation"] is Entry named ? ReadEquation(named.Value) : Equation.Poisson;
        Entry[] definitions =
            file["define"] is Entry define ? [.. read.Table(define.Value, "'define'", "[define]").Entries.Values] : [];
        var tableReader = new TableReader(source, folder, Misplaced);
        TableDefinition[] tables = ReadSections(file, "table", tableReader.Read);
        read.Scope = new Scope([.. definitions.Select(ReadDefinition)], tables);

        var regions = new RegionReader(source, read, ReadSections(file, "region", (item, _) => item), Misplaced);
        Domain domain = (file["boxes"] ?? file["patches"]) is null && regions.Count > 0 ? regions.Union() : ReadDomain(file);
        Region[] materials = regions.Read(domain.Dimension);
        Domain body = new RegionMap(domain, materials, regions.Fault).Body;
        var problem = new Problem(domain)
        {
            Equation = equation,
            Regions = materials,
            Source = read.Field(file, "source", domain.Dimension),
            Exact = read.Field(file, "exact", domain.Dimension),
            Diffusion = file["diffusion"]?.Value is ListItem ? null : read.Field(file, "diffusion", domain.Dimension),
            DiffusionTensor = file["diffusion"]?.Value is ListItem a ? read.Tensor(a, "'diffusion'", domain.Dimension) : null,
            Convection = file["convection"] is Entry b ? read.Vector(b.Value, "'convection'", domain.Dimension) : [],
            Reaction = read.Field(file, "reaction", domain.Dimension),
            Viscosity = file["viscosity"] is Entry nu ? read.Positive(nu.Value, "'viscosity'") : null,
            Force = file["force"] is Entry force ? read.Vector(force.Value, "'force'", domain.Dimension) : [],
            Axisymmetric = file["axisymmetric"] is Entry revolved && read.Truth(revolved.Value, "'axisymmetric'"),
            Periodic = file["periodic"] is Entry joined ? ReadAxes(joined.Value, "'periodic'", domain) : [],
            PoissonRatio = file["poisson_ratio"] is Entry ratio ? read.Number(ratio.Value, "'poisson_ratio'") : null,
            PointLoads = ReadSections(file, "point_load", (item, number) => ReadPointLoad(item, $"point load {number}", body)),
            Boundary = ReadSections(
                file, "boundary", (item, number) => ReadCondition(item, $"boundary condition {number}", domain)),
        };
        var options = new SolverOptions
        {
            Tolerance = file["tolerance"] is Entry relative ? read.Positive(relative.Value, "'tolerance'") : null,
            AbsoluteTolerance =
                file["absolute_tolerance"] is Entry absolute ? read.Positive(absolute.Value, "'absolute_tolerance'") : null,
        };
        RequireSoundConditions(file, problem);
        double[][] probes = file["probes"] is Entry points ? ReadProbes(points.Value, body) : [];
        RefuseStrayKeys(definitions);
        string? title = file["title"] is Entry heading ? read.Text(heading.Value, "'title'") : null;
        return new ProblemFile(title, problem, body, options, probes) { TablePaths = tableReader.Paths };
    }

    /// <summary>TOML gives every key after a header to that header's table, which is easy to overlook.</summary>
    private static string? Misplaced(string key) =>
        Keys.Contains(key) ? $"'{key}' belongs at the top of the file, above the first [header]" : null;

    private static string? Material(string key) => RegionReader.Keys.Contains(key)
        ? $"a box has only ranges; to give a part of the domain its own '{key}', use a [[region]] section"
        : Misplaced(key);

    private static string PointExample(Domain domain) => $"[{string.Join(", ", Axes.Take(domain.Dimension))}]";

    private Equation ReadEquation(Item item) =>
        (Equation)read.Choice(item, "'equation'", "equation", "poisson", "biharmonic", "stokes", "navier-stokes");

    private int[] ReadAxes(Item item, string what, Domain domain) =>
        [.. (item is TextItem ? [item] : read.List(item, what, "[\"x\"]"))
            .Select(axis => read.Choice(axis, $"each entry of {what}", "axis", Axes[..domain.Dimension]))];

    private Definition ReadDefinition(Entry entry)
    {
        if (entry.Value is ListItem || CheckedTable.Canonical(entry.Key) is "title" or "equation")
            RefuseStrayKeys([entry]);
        var name = new Excerpt(entry.Key, _ => source.Place(entry.Offset));
        return new Definition(name, read.FormulaText(entry.Value, $"the definition of {Spelling.Quote(entry.Key)}"));
    }

    /// <summary>A definition that has the name of a key, and that nothing uses, was meant as that key.</summary>
    private void RefuseStrayKeys(Entry[] definitions)
    {
        foreach (Entry entry in definitions)
        {
            if (!read.Scope.IsUsed(entry.Key) && Misplaced(CheckedTable.Canonical(entry.Key)) is string cause)
                throw source.Fault(entry.Offset, cause);
        }
    }

    private Domain ReadDomain(CheckedTable file)
    {
        const string Example = "[{ x = [0, 1], y = [0, 1] }]";
        Entry entry = (file["boxes"], file["patches"]) switch
        {
            (Entry a, Entry b) => throw source.Fault(Math.Max(a.Offset, b.Offset), "give either 'boxes' or 'patches', not both"),
            (Entry boxes, null) => boxes,
            (null, Entry patches) => patches,
            _ => throw source.Fault(0,
                $"the domain is missing: give 'boxes' or 'patches', as in boxes = {Example}, or [[region]] sections"),
        };
        (string key, string noun) = file["boxes"] is null ? ("patches", "patch") : ("boxes", "box");
        List<Item> items = read.List(entry.Value, $"'{key}'", Example);
        if (items.Count > Limits.Boxes)
            throw source.Fault(entry.Offset, $"there are {items.Count} {key}, more than the limit of {Limits.Boxes}");

        List<Box> all = [.. items.Select((item, i) => ReadBox(item, $"{noun} {i + 1}"))];
        int odd = all.FindIndex(box => box.Dimension != all[0].Dimension);
        return At(odd < 0 ? entry.Value : items[odd], "", () => key == "boxes" ? Domain.FromBoxes(all) : Domain.FromPatches(all));
    }

    private Box ReadBox(Item item, string what)
    {
        var box = new CheckedTable(source, read.Table(item, what, "{ x = [0, 1], y = [0, 1] }"), Axes, Material);
        int dimension = box["z"] is not null ? 3 : box["y"] is not null ? 2 : 1;
        Box? result = null;
        foreach (string axis in Axes.Take(dimension))
        {
            Item side = box[axis]?.Value ?? throw source.Fault(item.Offset, $"{what} has no '{axis}'");
            double[] ends = read.Numbers(side, $"'{axis}' of {what}", 2, "[lower, upper]");

            // Adding one side at a time lets a fault point at its side.
            result = At(side, $"{what}: ", () => new Box([.. result is null ? [] : result.Sides, (ends[0], ends[1])]));
        }

        return result!;
    }

    private double[][] ReadProbes(Item item, Domain domain) =>
        [.. read.List(item, "'probes'", $"[{PointExample(domain)}]")
            .Select((probe, i) => ReadPoint(probe, $"probe {i + 1}", domain))];

    /// <summary>The [[key]] sections, numbered from 1. A single [key] is taken as one.</summary>
    private T[] ReadSections<T>(CheckedTable file, string key, Func<Item, int, T> readOne) => file[key]?.Value switch
    {
        null => [],
        TableItem only => [readOne(only, 1)],
        Item list => [.. read.List(list, $"'{key}'", $"[[{key}]] sections").Select((item, i) => readOne(item, i + 1))],
    };

    private BoundaryCondition ReadCondition(Item item, string what, Domain domain)
    {
        TableItem table = read.Table(item, what, "{ where = \"x == 1\", neumann = 0 }");
        var section = new CheckedTable(source, table, BoundaryKeys, Misplaced);
        return new BoundaryCondition
        {
            Where = read.Field(section, "where", domain.Dimension),
            Dirichlet = read.Field(section, "dirichlet", domain.Dimension),
            Slope = read.Field(section, "slope", domain.Dimension),
            Neumann = read.Field(section, "neumann", domain.Dimension),
            Robin = read.Field(section, "robin", domain.Dimension),
            Name = section["name"] is Entry name ? read.Text(name.Value, "'name'") : null,
            On = section["on"] is Entry on ? read.Text(on.Value, "'on'") : null,
            Ambient = read.Field(section, "ambient", domain.Dimension),
            Floating = section["floating"] is Entry floating && read.Truth(floating.Value, "'floating'"),
            Flow = section["flow"] is Entry flow ? read.Number(flow.Value, "'flow'") : null,
            Support = section["support"] is Entry support
                ? (EdgeSupport)read.Choice(support.Value, "'support'", "support", "clamped", "hinged", "free")
                : null,
            Velocity = section["velocity"] is Entry velocity ? read.Vector(velocity.Value, "'velocity'", domain.Dimension) : [],
        };
    }

    /// <summary>The solver would refuse them too, but could not tell the line.</summary>
    private void RequireSoundConditions(CheckedTable file, Problem problem)
    {
        foreach ((int i, Item section) in ReadSections(file, "boundary", (item, _) => item).Index())
        {
            if (ConditionCheck.Fault(problem.Boundary[i], problem) is string fault)
                throw source.Fault(section.Offset, $"{Words.Section("boundary condition", i, problem.Boundary[i].Name)} {fault}");
        }
    }

    private PointLoad ReadPointLoad(Item item, string what, Domain domain)
    {
        var load = new CheckedTable(source, read.Table(item, what, "{ at = [0.5], value = 1 }"), ["at", "value"], Misplaced);
        return new PointLoad(ReadPoint(Required("at"), what, domain), read.Number(Required("value"), $"the value of {what}"));

        Item Required(string key) => load[key]?.Value ?? throw source.Fault(item.Offset, $"{what} has no '{key}'");
    }

    private double[] ReadPoint(Item item, string what, Domain domain)
    {
        double[] point = read.Numbers(item, what, domain.Dimension, PointExample(domain));
        if (domain.Contains(point))
            return point;
        string coordinates = string.Join(", ", point.Select(x => x.ToString(CultureInfo.InvariantCulture)));
        throw source.Fault(item.Offset, $"{what} at ({coordinates}) lies outside the domain");
    }

    /// <summary>Adds the place to a fault that the geometry finds.</summary>
    private T At<T>(Item item, string prefix, Func<T> build)
    {
        try
        {
            return build();
        }
        catch (ProblemException fault)
        {
            throw source.Fault(item.Offset, prefix + fault.Message);
        }
    }
}
