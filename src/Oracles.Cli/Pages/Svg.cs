using System.Text;

namespace Oracles.Cli;

/// <summary>What the figures of a run share, so that their axes line up down the page.</summary>
internal static class Svg
{
    public const double Left = 64;
    public const double Width = 880;

    public static string Figure(StringBuilder marks, double height, string description) =>
        $"<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" aria-label=\"{Html.Text(description)}\" "
        + $"viewBox=\"0 0 {Left + Width + 16} {height:0.#}\" font-family=\"sans-serif\" font-size=\"12\">{marks}</svg>\n";

    public static string Label(double x, double y, string text, string anchor, string colour = Html.Grey) =>
        $"<text x=\"{x:0.#}\" y=\"{y:0.#}\" text-anchor=\"{anchor}\" fill=\"{colour}\">{Html.Text(text)}</text>";

    /// <summary>What hovering over the mark around it shows.</summary>
    public static string Tip(string text) => $"<title>{Html.Text(text)}</title>";
}
