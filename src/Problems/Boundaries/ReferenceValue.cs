namespace Frames.Problems;

/// <summary>
/// Chooses the constant to take off u before solving. It shifts with the data, so a problem in kelvin becomes the same one as
/// in Celsius, and an offset neither fills the norm nor costs digits.
/// </summary>
internal static class ReferenceValue
{
    /// <summary>Values within this share of their size are equal.</summary>
    private const double RoundOff = 1e-13;

    /// <param name="survey">The boundary.</param>
    /// <param name="form">The terms of the domain.</param>
    /// <param name="totalSource">∫ f, and the size of its parts. It is asked for only if u is given nowhere.</param>
    public static Gauge Of(BoundarySurvey survey, WeakForm form, Func<(double Sum, double Size)> totalSource)
    {
        if (survey.Conditions.IsEmpty)
            return Gauge.Plain;
        (BoundaryPart Part, double[] Values)[] given = [.. survey.DirichletParts.Select(part => (part, survey.GivenOn(part)))];
        double[] values = [.. given.SelectMany(part => part.Values), .. Ambients(survey)];
        Interval range = values.Length > 0 ? (values.Min(), values.Max()) : (double.NegativeInfinity, double.PositiveInfinity);
        Coefficient? reaction = Array.Find(form.VolumeTerms, term => term is { IsSquare: true, Trial.Order: 0 })?.Coefficient;

        // Such a reaction would bring its jumps into the source, where their errors count in full even if u is small.
        if (reaction is { HasCurvedJumps: true })
            return new Gauge(0, range);
        if (given.Length == 0)
            return new Gauge(Equilibrium(survey, reaction, form.Measure, totalSource), range);
        double typical = Typical(given, form.Measure);
        return new Gauge(typical, range) { HasEnergy = typical == 0 };
    }

    /// <summary>∫ w f over the cells of a piecewise polynomial, with the weight w taken at their centres.</summary>
    public static (double Sum, double Size) Integral(PiecewisePolynomial function, Func<Interval[], double> measure) => (
        CompensatedSum.Of([.. function.Cells.Select(cell => cell.Mean * measure(cell.Sides))]),
        function.Cells.Sum(cell => Math.Sqrt(cell.MeanSquare) * measure(cell.Sides)));

    /// <summary>The values g/k that Robin conditions draw u to.</summary>
    private static IEnumerable<double> Ambients(BoundarySurvey survey) =>
        from part in survey.Parts
        let condition = survey.Conditions.On(part)
        where condition.Robin is not null
        from point in BoundarySurvey.Samples(part)
        let robin = condition.Robin!.Sample(point)
        let ambient = (condition.Neumann ?? 0).Sample(point) / robin
        where robin > 0 && double.IsFinite(ambient)
        select ambient;

    /// <summary>The constant that is given on the most area, so that those data become zero; or else the median.</summary>
    private static double Typical((BoundaryPart Part, double[] Values)[] given, Measure measure)
    {
        static bool IsConstant(double[] values) =>
            values.Length > 0 && values.Max() - values.Min() <= RoundOff * Math.Abs(values[0]);
        double[] all = [.. given.SelectMany(part => part.Values).Order()];
        return given.Where(part => IsConstant(part.Values))
            .GroupBy(part => part.Values[0])
            .MaxBy(parts => parts.Sum(part => part.Part.Area(measure)))?.Key ?? all.ElementAtOrDefault(all.Length / 2);
    }

    /// <summary>(∫ f + ∮ g) / (∫ c + ∮ k), which without convection is u's mean under the weights c and k.</summary>
    private static double Equilibrium(
        BoundarySurvey survey, Coefficient? reaction, Measure measure, Func<(double Sum, double Size)> totalSource)
    {
        (double Sum, double Size) OnBoundary(BoundaryPart part, Field? field, string name)
        {
            Coefficient data = part.Approximate(field, name);
            double area = part.Area(measure);
            return data.Constant is double value
                ? (value * area, Math.Abs(value) * area)
                : Integral(data.Approximation, cell => area / part.Boxes.Sum(box => measure.Of(box.Sides)) * measure.Of(cell));
        }

        List<(double Sum, double Size)> weights =
            [.. survey.Parts.Select(part => OnBoundary(part, survey.Conditions.On(part).Robin, "Robin coefficient"))];
        if (reaction is not null)
            weights.Add(Integral(reaction.Approximation, cell => measure.Of(cell)));
        double weight = weights.Sum(part => part.Sum);
        if (!(weight > weights.Sum(part => part.Size) / 2))
            return 0;

        (double Sum, double Size)[] loads =
        [
            totalSource(),
            .. survey.Parts.Select(part => OnBoundary(part, survey.Conditions.On(part).Neumann, "Neumann data")),
            .. survey.Conditions.All.Select(condition => (condition.Flow ?? 0, Math.Abs(condition.Flow ?? 0))),
        ];
        double load = CompensatedSum.Of([.. loads.Select(part => part.Sum)]);
        return Math.Abs(load) > RoundOff * loads.Sum(part => part.Size) ? load / weight : 0;
    }
}
