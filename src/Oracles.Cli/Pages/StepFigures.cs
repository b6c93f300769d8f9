using System.Text;
using Oracles.Evaluation;

namespace Oracles.Cli;

/// <summary>The report's figures, as SVG with steps along the bottom. Hovering over a mark gives its numbers.</summary>
internal static class StepFigures
{
    private const double Left = 64;
    private const double Width = 880;
    private const double Axis = 26;

    public static string Visits(CoverEvaluation evaluation)
    {
        (int horizon, int states) = (evaluation.Best.Count, evaluation.Best[0].Count);
        double column = Width / horizon,
            row = Math.Clamp(480.0 / states, 18, 56),
            bar = row - 5;
        var svg = new StringBuilder();
        for (int state = 0; state < states; state++)
        {
            double bottom = (state + 1) * row;
            svg.Append(Label(Left - 8, bottom - (bar / 2) + 4, $"state {state}", "end"))
                .Append(Bar(Left, Width, bottom, bar, "#f2f4f7", ""));
            for (int step = 0; step < horizon; step++)
            {
                (double best, double achieved, double x) = (
                    evaluation.Best[step][state],
                    evaluation.Achieved[step][state],
                    Left + ((step + 0.08) * column)
                );
                string numbers = $"step {step + 1}, state {state}: {achieved:0.000} of {best:0.000}";
                svg.Append(Bar(x, 0.84 * column, bottom - (achieved * bar), (best - achieved) * bar, Html.Red, numbers))
                    .Append(Bar(x, 0.84 * column, bottom, achieved * bar, Html.Blue, numbers));
                if (column >= 150 && row >= 40 && best > 0)
                {
                    svg.Append(
                        Label(
                            x + (0.42 * column),
                            bottom - 5,
                            $"{achieved:0.000} of {best:0.000}",
                            "middle",
                            achieved * bar >= 17 ? "#fff" : "#1c2430"
                        )
                    );
                }
            }
        }

        return Frame(svg, states * row, 1, horizon, horizon, "Best and achieved visiting probability by step and state");
    }

    /// <summary>In strips of 25 transitions, so that a long horizon stays legible.</summary>
    public static string Graph(IReadOnlyList<LearnedStep> steps)
    {
        const int Strip = 25;
        int columns = Math.Min(steps.Count, Strip + 1),
            rows = steps.Max(step => step.Clusters.Count);
        double column = Width / columns,
            row = Math.Clamp(420.0 / rows, 14, 34);

        // Clusters come in no order; those entered from the most others go lowest, so that like ones line up across steps.
        int[][] order =
        [
            .. steps.Select(step =>
                Enumerable
                    .Range(0, step.Clusters.Count)
                    .OrderBy(cluster => Math.Round(step.Clusters[cluster].Entries.Sum(), 2))
                    .ThenByDescending(cluster => steps.ElementAtOrDefault(step.Step)?.Clusters.Sum(next => next.Entries[cluster]))
                    .ToArray()
            ),
        ];
        return string.Concat(
            Enumerable
                .Range(0, Math.Max(1, (steps.Count + Strip - 2) / Strip))
                .Select(strip =>
                {
                    (StringBuilder lines, StringBuilder circles, int first) = (new(), new(), strip * Strip);
                    int last = Math.Min(steps.Count, first + columns);
                    (double X, double Y) At(int step, int cluster) =>
                        (Left + ((step - first + 0.5) * column), (Array.IndexOf(order[step], cluster) + 0.5) * row);
                    for (int step = first; step < last; step++)
                    {
                        foreach ((int index, LearnedCluster cluster) in steps[step].Clusters.Index())
                        {
                            (double x, double y) = At(step, index);
                            foreach (
                                (int origin, double chance) in cluster
                                    .Entries.Index()
                                    .Where(entry => entry.Item >= 0.02 && step > first)
                            )
                            {
                                (double fromX, double fromY) = At(step - 1, origin);
                                lines.Append(
                                    $"<path d=\"M{fromX:0.#} {fromY:0.#}L{x:0.#} {y:0.#}\" stroke=\"#505a68\" stroke-width=\"{0.4 + (1.6 * chance):0.#}\" opacity=\"{0.1 + (0.6 * chance):0.##}\"/>"
                                );
                            }

                            circles.Append(
                                $"<circle cx=\"{x:0.#}\" cy=\"{y:0.#}\" r=\"{Math.Max(1.5, 0.3 * row * Math.Sqrt(cluster.Reach)):0.#}\" fill=\"{Html.Blue}\"><title>step {step + 1}, policy {index + 1}: predicted {cluster.Reach:0.000}</title></circle>"
                            );
                        }
                    }

                    return Frame(lines.Append(circles), rows * row, first + 1, last, columns, "Learned clusters and transitions");
                })
        );
    }

    public static string Spending(IReadOnlyList<LearnedStep> steps)
    {
        const double Height = 130,
            Top = 10;
        double column = Width / steps.Count,
            most = Math.Max(1, steps.Max(step => step.Queries));
        var svg = new StringBuilder(Label(Left - 8, Top + 4, $"{most:N0}", "end")).Append(Label(Left - 8, Height, "0", "end"));
        foreach (LearnedStep step in steps)
        {
            svg.Append(
                Bar(
                    Left + ((step.Step - 0.92) * column),
                    0.84 * column,
                    Height,
                    (Height - Top) * step.Queries / most,
                    Html.Blue,
                    $"step {step.Step}: {step.Queries:N0}"
                )
            );
        }

        return Frame(svg, Height, 1, steps.Count, steps.Count, "Episodes by step");
    }

    private static string Frame(StringBuilder svg, double height, int first, int last, int columns, string description)
    {
        int every =
            columns <= 30 ? 1
            : columns <= 150 ? 10
            : 50 * (int)Math.Ceiling(columns / 750.0);
        svg.Append(Label(Left - 8, height + 17, "step", "end"));
        foreach (int step in Enumerable.Range(first, last - first + 1).Where(step => step == first || step % every == 0))
        {
            svg.Append(Label(Left + ((step - first + 0.5) * Width / columns), height + 17, $"{step}", "middle"));
        }

        return $"<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" aria-label=\"{description}\" viewBox=\"0 0 {Left + Width + 16} {height + Axis:0.#}\" font-family=\"sans-serif\" font-size=\"12\">{svg}</svg>\n";
    }

    private static string Bar(double x, double width, double bottom, double height, string colour, string numbers) =>
        height < 0.05
            ? ""
            : $"<rect x=\"{x:0.##}\" y=\"{bottom - height:0.##}\" width=\"{width:0.##}\" height=\"{height:0.##}\" fill=\"{colour}\">{(numbers.Length == 0 ? "" : $"<title>{numbers}</title>")}</rect>";

    private static string Label(double x, double y, string text, string anchor, string colour = "#505a68") =>
        $"<text x=\"{x:0.#}\" y=\"{y:0.#}\" text-anchor=\"{anchor}\" fill=\"{colour}\">{text}</text>";
}
