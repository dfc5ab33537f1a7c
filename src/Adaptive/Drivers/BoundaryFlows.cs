namespace Frames.Adaptive;

/// <summary>The flow ∮ (a∇u)·n through some faces, and an estimate of its error, which is infinite if there is none.</summary>
internal readonly record struct Flow(double Value, double Error)
{
    public static Flow Unknown => new(double.NaN, double.PositiveInfinity);
}

/// <summary>
/// The flows through the named faces, from the residual. Let z solve the adjoint problem with the value 1 on those faces.
/// Then the flow is ∮ (g − ku) − r(z), where r(v) = f(v) − a(u, v), and its error is about the product of the errors in u and z.
/// </summary>
/// <param name="problem">A problem of second order.</param>
/// <param name="frame">Its frame.</param>
/// <param name="control">The limits.</param>
/// <param name="estimate">That of the solution.</param>
internal sealed class BoundaryFlows(TiledProblem problem, IFrame frame, SolveControl control, ErrorEstimate estimate)
{
    /// <summary>Each z is solved to this share of u's relative error, so that the mesh decides its own.</summary>
    private const double SolveShare = 0.03;

    /// <summary>The bounds on that relative error. Below the first, the product is round-off anyway.</summary>
    private const double LeastError = 1e-7, LargestError = 0.1;

    /// <summary>
    /// Where z jumps, its error is the same on every scale below the mesh's. It meets that of u on each, and for u like r^⅓
    /// their products add up to so many times the first.
    /// </summary>
    private const double ScalesOfJump = 5;

    private readonly FaceData[] faces = problem.Boundary.Faces;

    private string[] Names => field ??= [.. faces.Select(data => data.Face.Name).OfType<string>().Distinct()];

    private double RelativeError => Math.Clamp(estimate.Total / (estimate.Size + double.Epsilon), LeastError, LargestError);

    /// <param name="solution">The solution.</param>
    /// <param name="solver">What solved for it.</param>
    public Dictionary<string, Flow> Of(Iterate solution, GalerkinSteps solver)
    {
        if (Names.Length == 0)
            return [];

        // What a reaction or convection takes up enters the balance, and no z corrects that for an inexact solve.
        if (solver.IsIn(solution.Space) && problem.Form.HasLowerOrderTerms)
        {
            // A stop in the middle of an update would spoil the solution itself.
            Iterate polished = solution with { Vector = solution.Vector.Copy() };
            solver.Polish(polished, RelativeError * RelativeError);
            polished.Vector.Values.CopyTo(solution.Vector.Values);
        }

        Expansion u = problem.OnLeaves(solution);
        Dictionary<string, Flow> flows = Names.ToDictionary(name => name, name => Through(name, solution.Space, u));
        if (faces.All(data => data.Face.Name is not null || !data.IsTerminal))
            Balance(flows, u);
        return flows;
    }

    /// <summary>The flows for z = 0. They take no solve and no cache, and have no estimates.</summary>
    public Dictionary<string, Flow> FromGradients(Iterate solution)
    {
        if (Names.Length == 0)
            return [];
        Expansion u = problem.OnLeaves(solution);
        return Names.ToDictionary(name => name, name =>
        {
            Flow given = Given(u, face => face.Name == name);
            if (!IsTerminal(name))
                return given;
            double conducted = SideIntegrals.OfMisfit(problem.Boundary.UnitOn(name), u: null, problem.Form, u);
            return new Flow(given.Value + conducted, double.PositiveInfinity);
        });
    }

    private bool IsTerminal(string name) => faces.Any(data => data.Face.Name == name && data.IsTerminal);

    private Flow Through(string name, ISpace space, Expansion u)
    {
        Flow given = Given(u, face => face.Name == name);
        if (!IsTerminal(name))
            return given;

        TiledProblem dual = problem.DualOf(name);
        (Expansion z, double dualError, double dualSize) = SolveDual(dual, space);

        // Where u or z misses its Dirichlet data, the other's flux makes up for it.
        double correction = SideIntegrals.OfMisfit(dual.Boundary, z, problem.Form, u)
            + SideIntegrals.OfMisfit(problem.Boundary, u, dual.Form, z);
        double flow = given.Value - problem.On(u.Mesh).ResidualOn(u, [z])[0] + correction;
        double error = estimate.Discretisation * dualError + (estimate.QuadratureError + estimate.Noise) * dualSize;
        return new Flow(flow, error + given.Error);
    }

    /// <summary>z in u's space, its error, and its size as a test function for the errors in the data.</summary>
    private (Expansion Z, double Error, double Size) SolveDual(TiledProblem dual, ISpace space)
    {
        Tiling tiling = problem.Tiling;
        var solver = new GalerkinSteps(dual, frame, control);
        Iterate z = solver.Start(space).U;
        solver.Polish(z, SolveShare * RelativeError);
        var estimator = new ErrorEstimator(dual, frame, control) { KnownFactor = estimate.Factor };
        ErrorEstimate own = estimator.Estimate(z, gain: null, earlier: []).Estimate;

        // A constant has no norm, but it does test an error in the source.
        double volume = tiling.Forest.Roots.Sum(root => problem.Form.Measure.Of(root.Box.Sides));
        double ofConstant = Math.Sqrt(problem.Form.Ellipticity.Least.Least * volume) / tiling.Width;
        double error = own.Total + ScalesOfJump * own.Oscillation;
        return (dual.OnLeaves(z), estimate.Amplification * error, own.Norm + ofConstant);
    }

    /// <summary>∮ (g − ku) over some faces, with g and k as the equation has them.</summary>
    private Flow Given(Expansion u, Predicate<Face> isChosen)
    {
        Deadline.Check();
        var integrals = new FaceIntegrals(problem.Tiling);
        List<double> terms = [];
        double error = 0;
        foreach (int position in u.Mesh.Descend(tile => Array.Exists(tile.Faces, isChosen)).Where(u.Mesh.IsLeaf).Checked())
        {
            Tile leaf = u.Mesh[position];
            foreach (Face face in Array.FindAll(leaf.Faces, isChosen))
            {
                LocalCoefficient g = problem.Coefficients.OnFace(problem.Boundary[face].Flux, leaf, face);
                LocalCoefficient k = problem.Coefficients.OnFace(problem.Boundary[face].Robin, leaf, face);
                double area = leaf.Area(face.Side);
                double drawn = k.Values is [0] ? 0 : integrals.MeanProduct(k, face.Side, u.Modes(position));
                terms.Add(area * (g.Mean - drawn));
                error += area * (Math.Sqrt(g.Error.Quadrature) + Constants.EnergyRoundOff * (Math.Abs(g.Mean) + Math.Abs(drawn)));
            }
        }

        return new Flow(CompensatedSum.Of([.. terms]), error);
    }

    /// <summary>
    /// The flows of the true solution add up to what the domain takes in, ∫ (b·∇u + cu − f). These do so but for the solves'
    /// errors, which they share as they share the estimate.
    /// </summary>
    private void Balance(Dictionary<string, Flow> flows, Expansion u)
    {
        var ones = new double[u.Mesh.Count * problem.Tiling.TileSize];
        for (int position = 0; position < u.Mesh.Count; position++)
            ones[position * problem.Tiling.TileSize] = 1;
        double residual = problem.On(u.Mesh).ResidualOn(u, [new Expansion(u.Tiling, u.Mesh, ones)])[0];
        double lacking = Given(u, face => face.Name is not null).Value - residual - flows.Values.Sum(flow => flow.Value);

        string[] terminals = [.. faces.Where(data => data.IsTerminal).Select(data => data.Face.Name!).Distinct()];
        double errors = terminals.Sum(name => flows[name].Error);
        foreach (string name in errors is > 0 and < double.PositiveInfinity ? terminals : [])
        {
            double share = lacking * flows[name].Error / errors;
            flows[name] = new Flow(flows[name].Value + share, flows[name].Error + Math.Abs(share));
        }
    }
}
