using Frames.Adaptive;
using Frames.Problems;

namespace Frames.Plots;

/// <summary>The report's plot of the error against the number of coefficients.</summary>
internal static class ConvergenceFigure
{
    /// <summary>A first error that is this many times the second would flatten the plot, and is left out.</summary>
    private const double OutlierFactor = 1e4;

    /// <summary>The figure, or nothing if no step has an error to show.</summary>
    public static string ToHtml(Equation equation, Solution solution)
    {
        if (solution.IsBlank)
            return "";

        // The best rate is (d − t)/n for splines of order d and an equation of order 2t in n dimensions.
        int energyOrder = equation == Equation.Poisson ? 1 : 2;
        var best = new Rate((solution.Options.Order!.Value - energyOrder) / (double)solution.Domain.Dimension);
        Curve[] both =
        [
            new("estimate", Points(solution, step => step.ErrorEstimate), best),
            new("true error", Points(solution, step => step.TrueError), best),
        ];
        Curve[] curves = Array.FindAll(both, curve => curve.Points.Count > 0);
        return curves.Length == 0 ? "" : Markup.SvgFigure(
            ConvergencePlot.Draw("", "coefficients", "error in the energy norm", curves),
            "The error after each step. The dashed slope is the optimal rate for this order.");
    }

    private static (double X, double Y)[] Points(Solution solution, Func<SolverStep, double?> error)
    {
        (double X, double Y)[] points = [.. solution.History
            .Select(step => (X: (double)step.Coefficients, Y: error(step) ?? 0))
            .Where(point => point.X > 0 && point.Y > 0 && double.IsFinite(point.Y))];
        return points.Length > 2 && points[0].Y > OutlierFactor * points[1].Y ? points[1..] : points;
    }
}
