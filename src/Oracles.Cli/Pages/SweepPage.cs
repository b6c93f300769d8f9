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

    private static readonly OxyColor[] Colours =
    [
        .. new[] { Html.Blue, Html.Red, "#2a8a5b", "#b57a12", "#7a4fb0", "#505a68" }.Select(OxyColor.Parse),
    ];

    public static string Render(string title, SweepResult[] results)
    {
        string[] failures = [.. results.Where(result => result.Summary is null).Select(result => result.Failure)];
        string body =
            failures.Length == 0
                ? ""
                : Html.Section(
                    "Failed runs",
                    "They are left out of the rates. Repeat the sweep to complete them.",
                    Html.List(failures)
                );
        foreach (
            var environment in results
                .Where(result => result.Summary is not null)
                .GroupBy(result =>
                    (
                        result.Run.Label,
                        result.Run.Options.Environment,
                        result.Run.Options.Horizon,
                        States: result.Run.Options.WrittenStates
                    )
                )
        )
        {
            Rate[] rates =
            [
                .. environment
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
            string success = environment.First().Summary!.Gap is null
                ? "the run has no warnings, since the hidden model is not known"
                : $"the gap is at most {environment.First().Run.Options.Epsilon}";
            IEnumerable<string[]> rows = rates.Select(rate =>
                new[]
                {
                    rate.Method,
                    rate.IsChosen ? $"none ({rate.Budget:N0} on average)" : $"{rate.Budget:N0}",
                    $"{rate.Successes} of {rate.Runs}",
                    $"{rate.Low:0.00} to {rate.High:0.00}",
                }
            );
            body += Html.Section(
                environment.Key.Label
                    + (environment.Key.Horizon is int horizon ? $", horizon {horizon}" : "")
                    + (environment.Key.States is { } states ? $", {states} states" : ""),
                $"Success means that {success}. Bars are {Confidence * 100}% Clopper–Pearson intervals over the seeds.",
                Plot(rates) + Html.Table(rows, "method", "budget", "successes", "interval")
            );
        }

        return Html.Page(title, body);
    }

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
            new BudgetAxis([.. rates.Select(rate => Math.Max(1, rate.Budget)).Distinct()])
            {
                Position = AxisPosition.Bottom,
                Title = "budget (episodes)",
                AxisTitleDistance = 12,
                Minimum = Math.Max(1, rates.Min(rate => rate.Budget)) / 1.5,
                Maximum = Math.Max(1, rates.Max(rate => rate.Budget)) * 1.5,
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
            OxyColor colour = Colours[index % Colours.Length];
            double X(Rate rate) => Math.Max(1, rate.Budget) * (1 + (0.02 * index));
            plot.Series.Add(
                new LineSeries
                {
                    // OxyPlot measures text too narrowly, and would clip the legend.
                    Title = method.Key.PadRight(2 * method.Key.Length),
                    Color = colour,
                    MarkerType = MarkerType.Circle,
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

        string svg = SvgExporter.ExportToString(plot, 900, 340, isDocument: false);
        return svg[svg.IndexOf("<svg", StringComparison.Ordinal)..];
    }

    // Ticks at the budgets themselves.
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
