namespace Oracles.Exploration;

/// <summary>An oracle's own cells for a whole step.</summary>
/// <param name="Decoder">Null if it has none that could be states.</param>
/// <param name="IsMemorised">Whether it gave most observations a cell of their own.</param>
internal sealed record OracleCells<T>(ICellDecoder<T>? Decoder, bool IsMemorised)
{
    // Ways beyond these share outputs. A cluster has few ways, so they seldom meet within one.
    private const int MostWaysIn = 96;
    private const int MostWaysOut = 48;

    // Beyond this multiple of the bound the cells are not states. Unless they are distinct, and so may be pieces of states, the
    // oracle is treated as one that has none.
    private const int MostForEachState = 4;
    private const int MostAnyway = 64;

    // Cells for each sample.
    private const double Memorised = 0.9;

    /// <summary>Puts the ways of some visits to the oracle. It is asked once the result is read, which reads no model.</summary>
    public static Lazy<OracleCells<T>> Of(
        IOneContextRegression<T> oracle,
        Ways<T> ways,
        int[] sample,
        int? bound,
        OracleContext context
    )
    {
        // A constant label brings in the visits that no varying one does.
        T[] observations = ways.Observations(sample);
        List<OneContextData<T>> datasets =
        [
            new(observations, new LabelColumn(sample.Length, [])),
            .. ways.Questions(sample, MostWaysIn, MostWaysOut).Select(question => question.Dataset),
        ];
        return new(() => Fit(oracle, datasets, observations, bound, context));
    }

    private static OracleCells<T> Fit(
        IOneContextRegression<T> oracle,
        List<OneContextData<T>> datasets,
        T[] observations,
        int? bound,
        OracleContext context
    )
    {
        IJointPredictor<T> predictor = JointFit.CheckOutputs(oracle.FitJointly(datasets, context), datasets.Count);
        if (predictor is not ICellDecoder<T> cells)
        {
            return new(Decoder: null, IsMemorised: false);
        }

        bool isMemorised = cells.Cells > MostAnyway && cells.Cells > Memorised * observations.Length;
        bool areFew = bound is null || cells.Cells <= Math.Max(MostAnyway, (long)MostForEachState * bound.Value);
        bool MayBePieces() => !isMemorised && cells.Cells <= StepLearner<T>.MostClusters && RecognisesMost(cells, observations);
        ICellDecoder<T> decoder = predictor is CellPredictor<T> table ? table.Decoder : cells;
        return new(areFew || MayBePieces() ? decoder : null, isMemorised);
    }

    private static bool RecognisesMost(ICellDecoder<T> decoder, T[] observations)
    {
        bool[] recognised = new bool[observations.Length];
        decoder.Decode(observations, new int[observations.Length], recognised);
        return 2 * recognised.AsSpan().Count(true) > observations.Length;
    }
}
