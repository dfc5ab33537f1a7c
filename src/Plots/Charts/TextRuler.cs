using System.Text.RegularExpressions;
using OxyPlot;

namespace Frames.Plots;

/// <summary>
/// Measures text as Helvetica and Arial set it, near enough for a layout and without a font. OxyPlot's own estimate
/// is too narrow: it cuts off legends, and lets exponents run into their base.
/// </summary>
internal sealed partial class TextRuler() : PdfRenderContext(1, 1, OxyColors.White)
{
    private const double ScriptSize = 0.6;

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        new(fontSize * Script().Split(text).Select((part, i) => part.Sum(Ems) * (i % 2 == 0 ? 1 : ScriptSize)).Sum(),
            1.15 * fontSize);

    /// <summary>An axis measures its labels with their markup, as in 10^{−3}, and places its title beyond them.</summary>
    [GeneratedRegex(@"[\^_]\{([^}]*)\}")]
    private static partial Regex Script();

    private static double Ems(char letter) => letter switch
    {
        'i' or 'j' or 'l' or '\'' or '|' => 0.23,
        ' ' or '.' or ',' or ':' or '/' or 'f' or 't' or 'I' => 0.28,
        '(' or ')' or '-' or 'r' => 0.34,
        'm' or 'M' or 'W' => 0.88,
        'w' or (>= 'A' and <= 'Z') => 0.72,
        '−' or '=' => 0.59,
        _ => 0.56,
    };
}
