using MathNet.Numerics.Distributions;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Oracles.Cli;

/// <summary>The sweep's page: success rate against budget, for each environment.</summary>
internal static class SweepPage
{
    private const double Confidence = 0.95;
    private const int PlotWidth = 900;
    private const int PlotHeight = 340;

    // The factor by which the axis goes beyond the budgets.
    private const double Margin = 1.5;

    // Together they tell apart every pair of an algorithm and an oracle.
    private static readonly string[] Colours = [Html.Blue, Html.Red, "#2a8a5b", "#b57a12", "#7a4fb0", Html.Grey];
    private static readonly MarkerType[] Markers = [MarkerType.Circle, MarkerType.Square, MarkerType.Triangle];

    public static string Render(string title, SweepResult[] results)
    {
        string[] failures = [.. results.Where(result => result.Summary is null).Select(result => result.Failure)];
        string failed =
            failures.Length == 0
                ? ""
                : Html.Section(
                    "Failed runs",
                    "They are left out of the rates. Repeat the sweep to complete them.",
                    Html.List(failures)
                );
        IEnumerable<string> environments = results
            .Where(result => result.Summary is not null)
            .GroupBy(result => (result.Run.Label, WithoutAxes(result.Run.Options)))
            .Select(runs => Section([.. runs]));
        return Html.Page(title, failed + string.Concat(environments));
    }

    // Entries of a grid may share a name and yet differ, as in their Python arguments.
    private static RunOptions WithoutAxes(RunOptions options) =>
        options with
        {
            Algorithm = "",
            Oracle = "",
            Episodes = null,
            Seed = 0,
        };

    private static string Section(SweepResult[] results)
    {
        (string label, RunOptions options, _) = results[0].Run;
        string success = results[0].Summary!.Gap is null
            ? "the run has no warnings, since the hidden model is not known"
            : $"the gap is at most {options.Epsilon}";
        Rate[] rates = Rates(results);
        return Html.Section(
            label
                + (options.Horizon is int horizon ? $", horizon {horizon}" : "")
                + (options.WrittenStates is { } states ? $", {states} states" : ""),
            $"Success means that {success}. Bars are {Confidence * 100}% Clopper–Pearson intervals over the seeds.",
            Plot(rates) + Html.Table(rates.Select(Row), "method", "budget", "successes", "interval")
        );
    }

    private static Rate[] Rates(SweepResult[] results) =>
        [
            .. results
                .GroupBy(result =>
                    (Method: $"{result.Run.Options.Algorithm}, {result.Run.Options.Oracle}", result.Run.Options.Episodes)
                )
                .Select(runs => new Rate(
                    runs.Key.Method,
                    runs.Key.Episodes ?? runs.Average(run => run.Summary!.Episodes),
                    runs.Key.Episodes is null,
                    runs.Count(run => run.IsSuccess),
                    runs.Count()
                ))
                .OrderBy(rate => rate.Method, StringComparer.Ordinal)
                .ThenBy(rate => rate.Budget),
        ];

    private static string[] Row(Rate rate) =>
        [
            rate.Method,
            rate.IsChosen ? $"none ({rate.Budget:N0} on average)" : $"{rate.Budget:N0}",
            $"{rate.Successes} of {rate.Runs}",
            $"{rate.Low:0.00} to {rate.High:0.00}",
        ];

    private static string Plot(Rate[] rates)
    {
        var plot = new PlotModel
        {
            DefaultFont = "sans-serif",
            DefaultFontSize = 13,
            PlotAreaBorderColor = OxyColors.LightGray,
            PlotMargins = new(70, 8, 20, 56),
            Padding = new(8),
        };
        plot.Axes.Add(
            new BudgetAxis(Ticks(rates))
            {
                Position = AxisPosition.Bottom,
                Title = rates[0].IsChosen ? "episodes drawn" : "budget (episodes)",
                AxisTitleDistance = 12,
                Minimum = Math.Max(1, rates.Min(rate => rate.Budget)) / Margin,
                Maximum = Math.Max(1, rates.Max(rate => rate.Budget)) * Margin,
                StringFormat = "N0",
            }
        );
        plot.Axes.Add(
            new LinearAxis
            {
                Position = AxisPosition.Left,
                Title = "success rate",
                AxisTitleDistance = 16,
                Minimum = -0.04,
                Maximum = 1.04,
                MajorGridlineStyle = LineStyle.Dot,
            }
        );
        plot.Legends.Add(
            new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = LegendPosition.RightTop,
                LegendLineSpacing = 10,
            }
        );
        foreach ((int index, IGrouping<string, Rate> method) in rates.GroupBy(rate => rate.Method).Index())
        {
            // Each method is nudged sideways, so that equal rates do not hide one another.
            var colour = OxyColor.Parse(Colours[index % Colours.Length]);
            double X(Rate rate) => Math.Max(1, rate.Budget) * (1 + (0.02 * index));
            plot.Series.Add(
                new LineSeries
                {
                    // OxyPlot measures text too narrowly, and would clip the legend.
                    Title = method.Key.PadRight(2 * method.Key.Length),
                    Color = colour,
                    MarkerType = Markers[index / Colours.Length % Markers.Length],
                    MarkerFill = colour,
                    ItemsSource = method.Select(rate => new DataPoint(X(rate), (double)rate.Successes / rate.Runs)),
                }
            );
            plot.Series.Add(
                new LineSeries
                {
                    Color = colour,
                    StrokeThickness = 1,
                    ItemsSource = method.SelectMany(rate =>
                        new[] { new(X(rate), rate.Low), new(X(rate), rate.High), DataPoint.Undefined }
                    ),
                }
            );
        }

        // OxyPlot writes no viewBox, without which a narrow window would crop the plot and not scale it.
        string svg = SvgExporter.ExportToString(plot, PlotWidth, PlotHeight, isDocument: false);
        return $"<svg viewBox=\"0 0 {PlotWidth} {PlotHeight}\"{svg.Split("<svg", 2)[1]}";
    }

    // At the budgets themselves, but for those whose labels would run into the one before.
    private static double[] Ticks(Rate[] rates)
    {
        const double MostTicks = 12;
        double[] budgets = [.. rates.Select(rate => Math.Max(1, rate.Budget)).Order()];
        double leastRatio = Math.Pow(budgets[^1] / budgets[0] * Margin * Margin, 1 / MostTicks);
        List<double> ticks = [budgets[0]];
        foreach (double budget in budgets)
        {
            if (budget >= leastRatio * ticks[^1])
            {
                ticks.Add(budget);
            }
        }

        return [.. ticks];
    }

    private sealed class BudgetAxis(double[] budgets) : LogarithmicAxis
    {
        public override void GetTickValues(
            out IList<double> majorLabelValues,
            out IList<double> majorTickValues,
            out IList<double> minorTickValues
        ) => (majorLabelValues, majorTickValues, minorTickValues) = (budgets, budgets, []);
    }

    private sealed record Rate(string Method, double Budget, bool IsChosen, int Successes, int Runs)
    {
        public double Low => Successes == 0 ? 0 : Beta.InvCDF(Successes, Runs - Successes + 1, (1 - Confidence) / 2);

        public double High => Successes == Runs ? 1 : Beta.InvCDF(Successes + 1, Runs - Successes, (1 + Confidence) / 2);
    }
}
