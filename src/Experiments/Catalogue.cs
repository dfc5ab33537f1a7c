using Frames.Problems;

namespace Frames.Experiments;

/// <summary>All experiments, in the order of the page.</summary>
internal static class Catalogue
{
    /// <summary>Made on demand, so that other commands start without them.</summary>
    public static IReadOnlyList<Experiment> All() =>
    [
        new Schemes("interval-schemes", Example.Interval, order: 2, moments: 2, tolerance: 3e-3),
        new Bases("interval-bases", Example.Interval, tolerance: 2e-5),
        new IntervalElements(tolerance: 3e-3),
        new Schemes("lshape-schemes", Example.Corner, order: 3, moments: 5, tolerance: 2.5e-2),
        new Bases("lshape-bases", Example.Corner, tolerance: 5e-3),
        new Orders(),
        new Iterates(Basis.DahmenSchneider, moments: 5, tolerances: [0.8, 0.3, 0.15, 0.08, 0.05, 0.03]),
        new Overlap(tolerance: 1e-2),
        new UniformRate(),
        new Plate("plate-corner", Example.PlateCorner, cubicTolerance: 1e-3),
        new Plate("plate-load", Example.Plate, cubicTolerance: 3e-4),
        new ConditionNumbers(),
        new Nonlinear(),
        new Nist(),
        new VolterraConditioning(),
        new VolterraThresholding(),
        new NonlinearThresholding(),
        new PursuitTrap(),
        new RecoveryRates(),
        new DynamicPet(),
        new ProjectedCosine(),
        new ProjectedTomography(),
        new DecomposedThresholding(),
        new VariationAcrossBorders(),
        new ColourUpsampling(),
        new SparseColours(),
        new Magnetoencephalography(),
    ];

    /// <summary>The experiments with these names, each once and in the order given; all for no names.</summary>
    /// <exception cref="ProblemException">A name is unknown.</exception>
    public static IReadOnlyList<Experiment> Select(IReadOnlyList<string> names)
    {
        IReadOnlyList<Experiment> all = All();
        return names.Count == 0 ? all : [.. names.Select(Find).Distinct()];

        Experiment Find(string name) =>
            all.FirstOrDefault(experiment => experiment.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw new ProblemException($"frames: unknown experiment {Spelling.Quote(name)}; "
                + (Spelling.Suggest(name, all.Select(experiment => experiment.Name)) ?? "'frames reproduce --list' names them"));
    }
}
