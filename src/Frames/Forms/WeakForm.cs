namespace Frames;

/// <summary>
/// A bilinear form a(u, v), as a list of terms. The product, the elements' energies, the norm, the error due to the
/// coefficients and the true error all follow from the list, and none of them knows one equation from another.
/// </summary>
internal sealed class WeakForm
{
    private readonly ILookup<Face, Term> faceTerms;

    /// <param name="terms">The summands. Those that are zero are left out.</param>
    /// <param name="ellipticity">Bounds on the terms of the highest order, which must be symmetric and positive definite.</param>
    /// <param name="measure">The weight in all their integrals.</param>
    public WeakForm(IEnumerable<Term> terms, Ellipticity ellipticity, Measure measure = default)
    {
        Measure = measure;
        Terms = [.. terms.Where(term => !term.Coefficient.IsZero)];
        Ellipticity = ellipticity;
        VolumeTerms = Array.FindAll(Terms, term => term.Face is null);
        faceTerms = Terms.Where(term => term.Face is not null).ToLookup(term => term.Face!);
        Order = Terms.Max(term => term.Test.Order);
        Coefficients = [.. Terms.Select(term => term.Coefficient).Distinct()];
        HasMixedTerms = Terms.Any(term => IsPrincipal(term) && !term.IsSquare);
        IsSymmetric = Terms.All(term => term.IsSquare || Terms.Contains(term.Transposed));
        IsNorm = Terms.All(term => IsPrincipal(term) || (term.IsSquare && term.Coefficient.Least >= 0));
    }

    public Term[] Terms { get; }

    public Term[] VolumeTerms { get; }

    public Coefficient[] Coefficients { get; }

    public Ellipticity Ellipticity { get; }

    public Measure Measure { get; }

    /// <summary>The order t of the highest derivatives, and of an essential boundary condition.</summary>
    public int Order { get; }

    public bool IsSymmetric { get; }

    /// <summary>Whether it is its own <see cref="Norm"/>: symmetric, and positive term by term.</summary>
    public bool IsNorm { get; }

    /// <summary>Whether the principal part couples different derivatives, as a full tensor does.</summary>
    public bool HasMixedTerms { get; }

    /// <summary>Whether it has convection or a reaction.</summary>
    public bool HasLowerOrderTerms => !VolumeTerms.All(IsPrincipal);

    /// <summary>Whether its coefficients are the same everywhere in the domain.</summary>
    public bool IsConstant => !Measure.IsRevolved && VolumeTerms.All(term => term.Coefficient.Constant is not null);

    /// <summary>Whether it is the same at every place and, up to a factor, at every scale.</summary>
    public bool IsHomogeneous => IsConstant && Terms.All(IsPrincipal);

    /// <summary>The form that measures errors: the principal part, and the positive parts of the other squares.</summary>
    public WeakForm Norm => field ??= IsNorm ? this : Of(Terms.Select(InNorm).OfType<Term>());

    /// <summary>a(v, u).</summary>
    public WeakForm Adjoint => field ??= IsSymmetric ? this : Of(Terms.Select(term => term.Transposed));

    /// <summary>Changes whenever the approximation of a coefficient does.</summary>
    public int Version => Coefficients.Sum(coefficient => coefficient.Version);

    public bool IsPrincipal(Term term) => term.Trial.Order == Order && term.Test.Order == Order;

    /// <summary>
    /// The length on which a term of lower order matches the principal part: √(a/c) for a reaction, a/b for convection.
    /// </summary>
    public double LayerWidth(Term term) =>
        Math.Pow(Ellipticity.Least.Size / term.Coefficient.Size, 1.0 / (2 * Order - term.Trial.Order - term.Test.Order));

    /// <summary>The terms that act on a tile: those of the domain, and then those of the faces that it touches.</summary>
    public Term[] TermsOn(Tile tile) => faceTerms.Count == 0 || tile.Faces is not { Length: > 0 } faces
        ? VolumeTerms
        : [.. VolumeTerms, .. faces.SelectMany(face => faceTerms[face])];

    /// <summary>The form with further terms.</summary>
    public WeakForm With(IEnumerable<Term> more) => Of([.. Terms, .. more]);

    /// <summary>Whether a(v, v) may fall far below the norm of some v, given the faces on which v is free.</summary>
    public bool MayLoseCoercivity(IEnumerable<Face> free) => Terms.Any(term =>
    {
        if (IsPrincipal(term))
            return false;
        if (term.IsSquare)
            return term.Coefficient.Least < 0;

        // For a constant b, ∫ b (∂v) v = ½ ∮ b n v², which is negative only where the flow enters.
        bool Enters(Side side) => (term.Trial + term.Test)[side.Axis] > 0 && side.Sign * term.Weight * term.Coefficient.Least < 0;
        bool isRadial = Measure.IsRevolved && (term.Trial + term.Test).X > 0;
        return !term.Coefficient.SeemsConstant || isRadial || free.Any(face => Enters(face.Side));
    });

    private WeakForm Of(IEnumerable<Term> terms) => new(terms, Ellipticity, Measure);

    private Term? InNorm(Term term) => IsPrincipal(term) ? term
        : term.IsSquare ? term with { Coefficient = term.Coefficient.PositivePart }
        : null;
}
