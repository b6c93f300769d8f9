using System.Text;
using static Oracles.Cli.Svg;

namespace Oracles.Cli;

/// <summary>
/// The bound on the gap against episodes, on logarithmic axes, where sampling error falls along a line. It is drawn without
/// OxyPlot, which every run would have to load and compile.
/// </summary>
internal static class BoundFigure
{
    private const double Top = 26;
    private const double Bottom = 200;
    private const string Faint = "#e3e7ec";
    private const string Bold = "stroke-width=\"2\"";

    public static string Caption(Summary summary, double epsilon)
    {
        bool lacksEpisodes = summary.Details.Any(warning => warning.Kind == WarningKind.TooFewEpisodes);
        string verdict =
            summary.GapBound <= epsilon ? "They are not needed: the bound is within ε."
            : !lacksEpisodes ? "Not by themselves, it seems: see the warnings."
            : summary.Details.Any(warning => warning.Kind != WarningKind.TooFewEpisodes)
                ? "They may, but the warnings name other causes too."
            : "Yes, unless the warning names another limit.";
        return $"{verdict} Each point is the gap that the run could vouch for after a round, from its own data. It may stay high "
            + "while states are still being found. Sampling error alone would halve with four times the episodes.";
    }

    public static string Draw((long Queries, double Bound)[] rounds, Summary summary, double epsilon)
    {
        // A Python environment's own warnings may have raised the last.
        (long Queries, double Bound)[] bounds = [.. rounds[..^1], (rounds[^1].Queries, summary.GapBound ?? 1)];

        // The floor is a power of ten under ε. Anything lower, such as a gap of 0, is drawn on it.
        int decades = (int)Math.Ceiling(-Math.Log10(epsilon / 4));
        double least = Math.Max(1, bounds[0].Queries) / 1.5;
        double most = Math.Max(1, bounds[^1].Queries) * 1.5;
        double X(double queries) => Left + (Width * Math.Log(Math.Max(1, queries) / least) / Math.Log(most / least));
        double Y(double value) => Top + ((Bottom - Top) * Math.Min(1, -Math.Log10(Math.Max(0, value)) / decades));

        var svg = new StringBuilder(Label(Left - 8, Bottom + 20, "episodes", "end"));
        for (int decade = 0; decade <= decades; decade++)
        {
            double value = Math.Pow(10, -decade);
            svg.Append(Line($"M{Left} {Y(value):0.#}h{Width}", Faint))
                .Append(Label(Left - 8, Y(value) + 4, $"{(decade == decades ? "≤ " : "")}{value:G1}", "end"));
        }

        foreach (double tick in Ticks(least, most))
        {
            svg.Append(Line($"M{X(tick):0.#} {Top}V{Bottom}", Faint)).Append(Label(X(tick), Bottom + 20, $"{tick:N0}", "middle"));
        }

        svg.Append(Line($"M{Left} {Y(epsilon):0.#}h{Width}", Html.Grey, "stroke-dasharray=\"5 4\""))
            .Append(Label(Left + 6, Y(epsilon) - 5, $"ε = {epsilon}", "start"));
        string curve = string.Join('L', bounds.Select(round => $"{X(round.Queries):0.#} {Y(round.Bound):0.#}"));
        svg.Append(Line($"M{curve}", Html.Blue, Bold));
        foreach ((long queries, double bound) in bounds)
        {
            svg.Append($"<circle cx=\"{X(queries):0.#}\" cy=\"{Y(bound):0.#}\" r=\"4\" fill=\"{Html.Blue}\">")
                .Append(Tip($"{queries:N0} episodes: bound {RoundedUp(bound)}"))
                .Append("</circle>");
        }

        svg.Append(Label(Left, Top - 10, $"● bound, {RoundedUp(bounds[^1].Bound)} at the end", "start", Html.Blue));
        if (summary.Gap is double known)
        {
            svg.Append(Line($"M{X(bounds[^1].Queries) - 6:0.#} {Y(known) - 6:0.#}l12 12m0-12l-12 12", Html.Red, Bold))
                .Append(Label(Left + Width, Top - 10, $"× true gap, {known:0.000}", "end", Html.Red));
        }

        return Figure(svg, Bottom + 28, "The bound on the gap against episodes");
    }

    // As in the summary: a bound that was rounded down would claim too much.
    private static string RoundedUp(double bound) => $"{Math.Ceiling(bound * 1000) / 1000:0.000}";

    // At round multiples of the powers of ten, as many as have room.
    private static IEnumerable<double> Ticks(double least, double most)
    {
        double[] multiples = (most / least) switch
        {
            > 10_000 => [1],
            > 10 => [1, 2, 5],
            _ => [1, 1.5, 2, 3, 5, 7],
        };
        return Enumerable
            .Range(0, (int)Math.Log10(most) + 1)
            .SelectMany(power => multiples.Select(multiple => multiple * Math.Pow(10, power)))
            .Where(tick => tick > 1.1 * least && tick < most / 1.1);
    }

    private static string Line(string path, string colour, string style = "") =>
        $"<path d=\"{path}\" fill=\"none\" stroke=\"{colour}\" {style}/>";
}
