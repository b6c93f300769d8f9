using Oracles.Numerics;

namespace Oracles.Planning;

/// <summary>
/// Sorts observations into a few classes by what a predictor says of them. Its rows are compared as distributions
/// (Hellinger distance), because their scale varies with the number of test observations and actions.
/// </summary>
internal sealed class Quantizer<T>
{
    // Enough to place the centres; every observation is then given its nearest.
    private const int MostRows = 2048;
    private const int ChunkValues = 1 << 19;

    private readonly IJointPredictor<T> _predictor;
    private FloatMatrix _centres;
    private int[]? _classOfCell;

    private Quantizer(IJointPredictor<T> predictor, FloatMatrix centres) => (_predictor, _centres) = (predictor, centres);

    public int Count => _centres.Rows;

    /// <summary>Finds at most <paramref name="limit"/> classes, none of them empty, and labels the observations.</summary>
    public static (Quantizer<T> Quantizer, int[] Labels) Fit(
        IJointPredictor<T> predictor,
        T[] observations,
        int limit,
        OracleContext context
    )
    {
        RandomStream random = context.Seed.CreateStream();
        int[]? cells = predictor is CellPredictor<T> table ? Decode(table, observations, context) : null;
        int[] examples = cells is null ? [.. Enumerable.Range(0, observations.Length)] : FirstOfEach(cells);
        if (examples.Length > MostRows)
        {
            random.Shuffle(examples);
            examples = examples[..MostRows];
        }

        FloatMatrix points = Embed(predictor, Array.ConvertAll(examples, example => observations[example])).Transpose();
        var quantizer = new Quantizer<T>(predictor, KMeans.Cluster(points, limit, random).Means());
        int[] labels = cells is null ? quantizer.Label(observations, context) : quantizer.Classify(cells);
        int[] used = Array.ConvertAll(FirstOfEach(labels), example => labels[example]);
        if (used.Length < quantizer.Count)
        {
            (quantizer._centres, quantizer._classOfCell) = (quantizer._centres.Pick(used), null);
            Partition.Compact(labels, limit);
        }

        return (quantizer, labels);
    }

    public int[] Label(T[] observations, OracleContext context)
    {
        if (_predictor is CellPredictor<T> table)
        {
            return Classify(Decode(table, observations, context));
        }

        int[] labels = new int[observations.Length];
        InChunks(labels.Length, Math.Clamp(ChunkValues / _predictor.Outputs, 1, 2048), context, range =>
            Nearest(Embed(_predictor, observations.AsSpan(range))).CopyTo(labels.AsSpan(range))
        );
        return labels;
    }

    /// <summary>Labels every stride-th observation, with the stride chosen so that there are at most <paramref name="most"/>.</summary>
    public (int[] Labels, int Stride) LabelSome(T[] observations, int most, OracleContext context)
    {
        int stride = 1 + (observations.Length / most);
        return (Label([.. observations.Where((_, index) => index % stride == 0)], context), stride);
    }

    private static int[] Decode(CellPredictor<T> table, T[] observations, OracleContext context)
    {
        int[] cells = new int[observations.Length];
        InChunks(cells.Length, 256, context, range => table.Decoder.Decode(observations.AsSpan(range), cells.AsSpan(range)));
        return cells;
    }

    private static void InChunks(int count, int size, OracleContext context, Action<Range> work) =>
        Workers.For((count + size - 1) / size, context, chunk => work((chunk * size)..Math.Min(count, (chunk + 1) * size)));

    private static int[] FirstOfEach(int[] labels)
    {
        var seen = new HashSet<int>();
        return [.. Enumerable.Range(0, labels.Length).Where(index => seen.Add(labels[index]))];
    }

    private static FloatMatrix Embed(IJointPredictor<T> predictor, ReadOnlySpan<T> observations)
    {
        using var rows = new Scratch<double>(observations.Length * predictor.Outputs);
        predictor.Predict(observations, rows.Span);
        return Embed(rows.Span, predictor.Outputs);
    }

    private static FloatMatrix Embed(ReadOnlySpan<double> rows, int width)
    {
        JointFit.CheckRange(rows, "oracle's prediction");
        var points = new FloatMatrix(rows.Length / width, width);
        for (int index = 0; index < rows.Length; index++)
        {
            points.Values[index] = MathF.Sqrt((float)Math.Max(0, rows[index]));
        }

        return points.ScaleRows(row => 1 / Math.Sqrt(Math.Max(1e-30, Vectors.Dot(points[row], points[row]))));
    }

    private int[] Classify(int[] cells)
    {
        int[] classOfCell = _classOfCell ??= Nearest(Embed(((CellPredictor<T>)_predictor).Table, _predictor.Outputs));
        return Array.ConvertAll(cells, cell => classOfCell[cell]);
    }

    private int[] Nearest(FloatMatrix rows)
    {
        int[] labels = new int[rows.Rows];
        Partition.ArgMax(_centres, KMeans.Biases(_centres), rows.Transpose(), labels);
        return labels;
    }
}
