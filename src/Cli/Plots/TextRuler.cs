using OxyPlot;

namespace Frames.Cli.Plots;

/// <summary>
/// Measures text as Helvetica and Arial set it, near enough for a layout and without a font. OxyPlot's own estimate
/// is too narrow: it cuts off legends, and lets exponents run into their base.
/// </summary>
internal sealed class TextRuler() : PdfRenderContext(1, 1, OxyColors.White)
{
    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        new(fontSize * text.Sum(Ems), 1.15 * fontSize);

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
