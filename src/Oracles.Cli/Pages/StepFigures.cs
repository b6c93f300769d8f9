using System.Text;
using Oracles.Evaluation;
using static Oracles.Cli.Svg;

namespace Oracles.Cli;

/// <summary>The report's figures, as SVG with steps along the bottom. Hovering over a mark gives its numbers.</summary>
internal static class StepFigures
{
    public const int MostRows = 16;

    private const double Axis = 26;
    private const double MostHeight = 640;
    private const double TallestRow = 56;

    // The room that a bar's numbers need to be written on it.
    private const double WidthOfNumbers = 150;
    private const double HeightOfNumbers = 17;

    /// <summary>A row for each state or, if they are too many, for those of which the cover falls shortest.</summary>
    public static string Visits(CoverEvaluation evaluation)
    {
        double Shortfall(int state) => evaluation.Best.Zip(evaluation.Achieved, (best, own) => best[state] - own[state]).Max();
        int[] shown = [.. Enumerable.Range(0, evaluation.Best[0].Count).OrderByDescending(Shortfall).Take(MostRows).Order()];
        int horizon = evaluation.Best.Count;
        int states = shown.Length;
        double column = Width / horizon;
        double row = Math.Min(TallestRow, MostHeight / states);
        double bar = row - 5;
        var svg = new StringBuilder();
        foreach ((int index, int state) in shown.Index())
        {
            double bottom = (index + 1) * row;
            svg.Append(Label(Left - 8, bottom - (bar / 2) + 4, $"state {state}", "end"))
                .Append(Bar(Left, Width, bottom, bar, Html.Pale));
            for (int step = 0; step < horizon; step++)
            {
                double best = evaluation.Best[step][state];
                double achieved = evaluation.Achieved[step][state];
                (double x, double width) = Column(step + 1, horizon);
                string numbers = $"{achieved:0.000} of {best:0.000}";
                string tip = Tip($"step {step + 1}, state {state}: {numbers}");
                svg.Append(Bar(x, width, bottom - (achieved * bar), (best - achieved) * bar, Html.Red, tip))
                    .Append(Bar(x, width, bottom, achieved * bar, Html.Blue, tip));
                if (column >= WidthOfNumbers && best > 0)
                {
                    string colour = achieved * bar >= HeightOfNumbers ? "#fff" : Html.Ink;
                    svg.Append(Label(x + (width / 2), bottom - 5, numbers, "middle", colour));
                }
            }
        }

        return Frame(svg, states * row, horizon, "Best and achieved visiting probability by step and state");
    }

    public static string Spending(IReadOnlyList<LearnedStep> steps)
    {
        const double Height = 130;
        const double Top = 10;
        double most = Math.Max(1, steps.Max(step => step.Queries));
        var svg = new StringBuilder(Label(Left - 8, Top + 4, $"{most:N0}", "end")).Append(Label(Left - 8, Height, "0", "end"));
        foreach (LearnedStep step in steps)
        {
            (double x, double width) = Column(step.Step, steps.Count);
            string tip = Tip($"step {step.Step}: {step.Queries:N0}");
            svg.Append(Bar(x, width, Height, (Height - Top) * step.Queries / most, Html.Blue, tip));
        }

        return Frame(svg, Height, steps.Count, "Episodes by step");
    }

    private static string Frame(StringBuilder svg, double height, int columns, string description)
    {
        int every =
            columns <= 30 ? 1
            : columns <= 150 ? 10
            : 50 * (int)Math.Ceiling(columns / 750.0);
        svg.Append(Label(Left - 8, height + 17, "step", "end"));
        foreach (int step in Enumerable.Range(1, columns).Where(step => step == 1 || step % every == 0))
        {
            svg.Append(Label(Left + ((step - 0.5) * Width / columns), height + 17, $"{step}", "middle"));
        }

        return Figure(svg, height + Axis, description);
    }

    // A step's bar leaves a margin on either side.
    private static (double X, double Width) Column(int step, int horizon) =>
        (Left + ((step - 0.92) * Width / horizon), 0.84 * Width / horizon);

    private static string Bar(double x, double width, double bottom, double height, string colour, string tip = "") =>
        height < 0.05
            ? ""
            : $"<rect x=\"{x:0.##}\" y=\"{bottom - height:0.##}\" width=\"{width:0.##}\" height=\"{height:0.##}\" "
                + $"fill=\"{colour}\">{tip}</rect>";
}
