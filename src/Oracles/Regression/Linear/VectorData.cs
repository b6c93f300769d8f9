using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>A joint fit on vectors, checked and laid out for the decoders' search. With one context, both sides are it.</summary>
internal sealed record VectorData(ContextSet First, ContextSet Second, LabelSet Labels) : IDisposable
{
    public static VectorData Of(IReadOnlyList<OneContextData<RealVector>> datasets)
    {
        List<Range> runs = SharedContexts.Runs(datasets);
        var contexts = new ContextSet([.. runs.Select(run => datasets[run.Start].Contexts)], "context");
        return new(contexts, contexts, new LabelSet(runs, output => datasets[output].Labels));
    }

    public static VectorData Of(IReadOnlyList<TwoContextData<RealVector>> datasets, OracleContext context)
    {
        List<Range> runs = SharedContexts.Runs(datasets);
        ContextSet[] sides = Workers.Map(2, context, side =>
            side == 0
                ? new ContextSet([.. runs.Select(run => datasets[run.Start].First)], "first context")
                : new ContextSet([.. runs.Select(run => datasets[run.Start].Second)], "second context")
        );
        return new(sides[0], sides[1], new LabelSet(runs, output => datasets[output].Labels));
    }

    public CellPredictor<RealVector> Tabulate(Candidate only)
    {
        double[][] rows = Means(LabelView.Alone(Labels, First), only.Cells);
        return new(only.Decoder, [.. rows.SelectMany(row => row)]);
    }

    public CellPairPredictor<RealVector> Tabulate(Candidate first, Candidate second)
    {
        double[][] rows = Means(LabelView.Given(Labels, First, Second, second.Cells), first.Cells);
        int width = Second.IsConstant ? 0 : first.Cells.Count;
        return new(first.Decoder, second.Decoder, Labels.Outputs, (left, right) => rows[(right * width) + left]);
    }

    public void Dispose()
    {
        First.Dispose();
        (Second == First ? null : Second)?.Dispose();
    }

    // A row for each stratum and cell, by the same rule as LabelMeans.
    private double[][] Means(LabelView view, Cells cells)
    {
        var tally = new LabelTally(view, cells);
        double[][] rows = [.. Enumerable.Range(0, view.Strata * cells.Count).Select(_ => new double[Labels.Outputs])];
        for (int output = 0; output < Labels.Outputs; output++)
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
