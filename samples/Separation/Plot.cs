using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

internal static class Plot
{
    // The first two curves are the references, and are dashed.
    public static string Svg(int[] dimensions, IEnumerable<(string Name, double[] Values)> curves)
    {
        var plot = new PlotModel
        {
            Background = OxyColors.White,
            DefaultFont = "sans-serif",
            DefaultFontSize = 13,
            Padding = new(16, 12, 12, 16),
        };
        plot.Axes.Add(
            new LogarithmicAxis
            {
                Position = AxisPosition.Bottom,
                Title = "dimension t",
                AxisTitleDistance = 12,
                Base = 2,
                Minimum = 0.9,
                Maximum = 18,
            }
        );
        plot.Axes.Add(
            new LinearAxis
            {
                Position = AxisPosition.Left,
                Title = "chance of ending in state 1",
                AxisTitleDistance = 16,
                Minimum = 0,
                MaximumPadding = 0.05,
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
        foreach ((int index, (string name, double[] values)) in curves.Index())
        {
            plot.Series.Add(
                new LineSeries
                {
                    // OxyPlot measures text too narrowly, and would clip the legend.
                    Title = name.PadRight(2 * name.Length),
                    Color =
                        index < 2
                            ? OxyColor.FromRgb((byte)(150 * index), (byte)(150 * index), (byte)(150 * index))
                            : OxyColors.Automatic,
                    LineStyle = index < 2 ? LineStyle.Dash : LineStyle.Solid,
                    MarkerType = index < 2 ? MarkerType.None : MarkerType.Circle,
                    ItemsSource = values.Select((value, position) => new DataPoint(dimensions[position], value)),
                }
            );
        }

        return SvgExporter.ExportToString(plot, 760, 380, isDocument: true);
    }
}
