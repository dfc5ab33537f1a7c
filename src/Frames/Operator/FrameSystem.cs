namespace Frames;

/// <summary>The infinite system G u = f of a problem in frame coordinates, with the work space to evaluate parts of it.</summary>
internal sealed class FrameSystem(Frame frame, Load load, ILeafForm? nonlinear = null)
{
    public Frame Frame { get; } = frame;

    public Load Load { get; } = load;

    /// <summary>The left side in place of G, if the equation has a quadratic term.</summary>
    public ILeafForm? Nonlinear { get; } = nonlinear;

    /// <summary>A section for the use of whoever planned it last.</summary>
    public Section Section { get; } = new(frame, form: nonlinear);

    /// <summary>The distance from the Dirichlet data, unless they are zero.</summary>
    public BoundaryMisfit? Misfit { get; } = frame.HasDirichletData ? new BoundaryMisfit(frame, frame.Pde!) : null;

    /// <summary>The function with these coefficients. It replans <see cref="Section"/>.</summary>
    public Expansion Expand(FrameVector u)
    {
        Mesh mesh = Mesh.Carrying(u.Set);
        Section.Plan(u.Set, u.Set, mesh);
        double[] modes = Section.Synthesise(u).ToArray();
        Load.Balance?.RemoveMeans(mesh, modes);
        return new Expansion(Frame, mesh, modes);
    }
}
