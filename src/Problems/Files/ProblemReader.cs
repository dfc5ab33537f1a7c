using System.Globalization;

namespace Frames.Problems;

/// <summary>The keys of a problem file and what they mean.</summary>
internal sealed class ProblemReader(TomlText source)
{
    private static readonly string[] Keys =
        ["title", "equation", "boxes", "patches", "source", "exact", "tolerance", "absolute_tolerance", "probes", "define",
            "point_load"];

    private static readonly string[] UnsupportedKeys = ["diffusion", "convection", "reaction", "boundary", "viscosity", "force"];
    private static readonly string[] Axes = ["x", "y", "z"];

    private readonly ValueReader read = new(source);

    public ProblemFile Read()
    {
        var file = new Section(source, new TomlTree(source).Read(), Keys, Unsupported);
        Equation equation = file["equation"] is Entry named ? ReadEquation(named.Value) : Equation.Poisson;
        Entry[] definitions =
            file["define"] is Entry define ? [.. read.Table(define.Value, "'define'", "[define]").Entries.Values] : [];
        read.Scope = new Scope([.. definitions.Select(ReadDefinition)]);

        Domain domain = ReadDomain(file);
        var problem = new Problem(domain)
        {
            Equation = equation,
            Source = file["source"] is Entry f ? read.Formula(f.Value, "'source'", domain.Dimension) : null,
            Exact = file["exact"] is Entry u ? read.Formula(u.Value, "'exact'", domain.Dimension) : null,
            PointLoads = file["point_load"] is Entry loads ? ReadPointLoads(loads.Value, domain) : [],
        };
        var options = new SolverOptions
        {
            Tolerance = file["tolerance"] is Entry relative ? read.Positive(relative.Value, "'tolerance'") : null,
            AbsoluteTolerance =
                file["absolute_tolerance"] is Entry absolute ? read.Positive(absolute.Value, "'absolute_tolerance'") : null,
        };
        double[][] probes = file["probes"] is Entry points ? ReadProbes(points.Value, domain) : [];
        RefuseStrayKeys(definitions);
        return new ProblemFile(file["title"] is Entry title ? read.Text(title.Value, "'title'") : null, problem, options, probes);
    }

    private static string? Unsupported(string key) => UnsupportedKeys.Contains(key)
        ? $"'{key}' is not supported by this version, which solves −Δu = f and Δ²u = f with zero boundary data"
        : null;

    /// <summary>TOML gives every key after a header to that header's table, which is easy to overlook.</summary>
    private static string? Misplaced(string key) =>
        Keys.Contains(key) ? $"'{key}' belongs at the top of the file, above the first [header]" : Unsupported(key);

    private static string PointExample(Domain domain) => $"[{string.Join(", ", Axes.Take(domain.Dimension))}]";

    private Equation ReadEquation(Item item)
    {
        string[] known = ["poisson", "biharmonic"];
        string name = read.Text(item, "'equation'");
        string choices = $"choose {string.Join(" or ", known)}";
        return Section.Canonical(name) switch
        {
            "poisson" => Equation.Poisson,
            "biharmonic" => Equation.Biharmonic,
            "stokes" or "navier_stokes" =>
                throw source.Fault(item.Offset, $"the equation '{name}' is not supported by this version; {choices}"),
            _ => throw source.Fault(
                item.Offset, $"unknown equation {Spelling.Quote(name)}; {Spelling.Suggest(name, known) ?? choices}"),
        };
    }

    private Definition ReadDefinition(Entry entry)
    {
        if (entry.Value is ListItem || Section.Canonical(entry.Key) is "title" or "equation")
            RefuseStrayKeys([entry]);
        var name = new Excerpt(entry.Key, _ => source.Place(entry.Offset));
        return new Definition(name, read.FormulaText(entry.Value, $"the definition of {Spelling.Quote(entry.Key)}"));
    }

    /// <summary>A definition that has the name of a key, and that nothing uses, was meant as that key.</summary>
    private void RefuseStrayKeys(Entry[] definitions)
    {
        foreach (Entry entry in definitions)
        {
            if (!read.Scope.IsUsed(entry.Key) && Misplaced(Section.Canonical(entry.Key)) is string cause)
                throw source.Fault(entry.Offset, cause);
        }
    }

    private Domain ReadDomain(Section file)
    {
        const string Example = "[{ x = [0, 1], y = [0, 1] }]";
        Entry entry = (file["boxes"], file["patches"]) switch
        {
            (Entry a, Entry b) => throw source.Fault(Math.Max(a.Offset, b.Offset), "give either 'boxes' or 'patches', not both"),
            (Entry boxes, null) => boxes,
            (null, Entry patches) => patches,
            _ => throw source.Fault(0, $"the domain is missing: give 'boxes' or 'patches', as in boxes = {Example}"),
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
        var box = new Section(source, read.Table(item, what, "{ x = [0, 1], y = [0, 1] }"), Axes, Misplaced);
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

    private PointLoad[] ReadPointLoads(Item item, Domain domain)
    {
        List<Item> loads = item is TableItem ? [item] : read.List(item, "'point_load'", "[[point_load]] sections");
        return [.. loads.Select((load, i) => ReadPointLoad(load, $"point load {i + 1}", domain))];
    }

    private PointLoad ReadPointLoad(Item item, string what, Domain domain)
    {
        var load = new Section(source, read.Table(item, what, "{ at = [0.5], value = 1 }"), ["at", "value"], Misplaced);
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
