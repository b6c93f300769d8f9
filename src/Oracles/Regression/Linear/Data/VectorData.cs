using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>A joint fit on vectors, checked and laid out for the decoders' search. With one context, both sides are it.</summary>
internal sealed record VectorData(ContextSet First, ContextSet Second, LabelSet Labels) : IDisposable
{
    public static VectorData Of(IReadOnlyList<OneContextData<RealVector>> datasets)
    {
        List<Range> runs = SharedContexts.Runs(datasets);
        var contexts = new ContextSet([.. runs.Select(run => datasets[run.Start].Contexts)], "context");
        return new(contexts, contexts, new LabelSet(runs, output => datasets[output].Column));
    }

    public static VectorData Of(IReadOnlyList<TwoContextData<RealVector>> datasets, OracleContext context)
    {
        List<Range> runs = SharedContexts.Runs(datasets);
        ContextSet[] sides = Workers.Map(2, context, side =>
            side == 0
                ? new ContextSet([.. runs.Select(run => datasets[run.Start].First)], "first context")
                : new ContextSet([.. runs.Select(run => datasets[run.Start].Second)], "second context")
        );
        return new(sides[0], sides[1], new LabelSet(runs, output => datasets[output].Column));
    }

    // The tables wait for a reader: an explorer takes only the cells, and among many states a table costs as much as a fit.
    public CellPredictor<RealVector> Tabulate(Candidate only)
    {
        var view = LabelView.Alone(Labels, First);
        return new(only.Decoder, Labels.Outputs, new(() => [.. Means(view, only.Cells).SelectMany(row => row)]));
    }

    public CellPairPredictor<RealVector> Tabulate(Candidate first, Candidate second)
    {
        Lazy<double[][]> rows = LazyMeans(LabelView.Given(Labels, First, Second, second.Cells), first.Cells);
        int width = Second.IsConstant ? 0 : first.Cells.Count;
        return new(first.Decoder, second.Decoder, Labels.Outputs, (left, right) => rows.Value[(right * width) + left]);
    }

    public void Dispose()
    {
        First.Dispose();
        (Second == First ? null : Second)?.Dispose();
    }

    // Apart, so that the labels are let go once it has been read.
    private static Lazy<double[][]> LazyMeans(LabelView view, Cells cells) => new(() => Means(view, cells));

    // A row for each stratum and cell, by the same rule as LabelMeans.
    private static double[][] Means(LabelView view, Cells cells)
    {
        var tally = new LabelTally(view, cells);
        double[][] rows = [.. Enumerable.Range(0, view.Strata * cells.Count).Select(_ => new double[view.Labels.Outputs])];
        for (int output = 0; output < view.Labels.Outputs; output++)
        {
            LabelSummary At(int row) => tally[(output * view.Strata) + (row / cells.Count), row % cells.Count];
            LabelSummary all = default;
            for (int row = 0; row < rows.Length; row++)
            {
                all += At(row);
            }

            for (int row = 0; row < rows.Length; row++)
            {
                rows[row][output] = (At(row).Count > 0 ? At(row) : all).Mean;
            }
        }

        return rows;
    }
}
