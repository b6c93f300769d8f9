using Oracles.Numerics;
using Oracles.Regression;

namespace Oracles.Onnx;

/// <summary>A tensor with one row for each observation, which holds a cell: a number from 0 up to the count.</summary>
internal sealed record Cells(string Tensor, int Count);

/// <summary>Adds decoders to a graph, each once however many policies share it.</summary>
internal sealed class Decoders
{
    private readonly Graph _graph;
    private readonly string _observations;
    private readonly Dictionary<object, Cells> _added = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<(Cells, Cells), Cells> _pairs = [];

    public Decoders(Graph graph, string observations)
    {
        (_graph, _observations) = (graph, observations);

        // The best of one coordinate is 0, in the right shape.
        Single = Highest(graph.Apply("Gather", [observations, graph.Constant([0L], 1)], ("axis", 1)), 1);
    }

    /// <summary>Cell 0 for every observation.</summary>
    public Cells Single { get; }

    /// <summary>The length of an observation; null while no decoder has looked at one.</summary>
    public int? Dimension { get; private set; }

    public static NotSupportedException Unsupported(object part) =>
        new(
            "Only policies from the linear, neural and tabular oracles, used as they are, can be exported to ONNX, "
                + $"but these hold a {part.GetType().Name.Split('`')[0]}."
        );

    public Cells Of(object decoder)
    {
        if (!_added.TryGetValue(decoder, out Cells? cells))
        {
            _added[decoder] = cells = Add(decoder);
        }

        return cells;
    }

    /// <summary>A cell for each pair, with the second changing fastest.</summary>
    public Cells Pair(Cells first, Cells second)
    {
        if (!_pairs.TryGetValue((first, second), out Cells? cells))
        {
            string start = _graph.Apply("Mul", [first.Tensor, _graph.Scalar(second.Count)]);
            _pairs[(first, second)] = cells = new(_graph.Apply("Add", [start, second.Tensor]), first.Count * second.Count);
        }

        return cells;
    }

    /// <summary>The first column with the highest score, as in the library.</summary>
    public Cells Highest(string scores, int count) => new(_graph.Apply("ArgMax", [scores], ("axis", 1), ("keepdims", 1)), count);

    private Cells Add(object decoder) =>
        decoder switch
        {
            IMetered metered => Of(metered.Inner),
            SingleCell<RealVector> => Single,
            CellPredictor<RealVector> predictor => Of(predictor.Decoder),
            BlobDecoder blobs => Of(blobs.Linear),
            LinearDecoder linear => Highest(FirstLayer(linear.Scores), linear.Cells),
            TemplateDecoder templates => Nearest(templates),
            NeuralDecoder neural => Neural(neural),
            MergedDecoder<RealVector> merged => new(_graph.LookUp(merged.Merged, Of(merged.Inner).Tensor), merged.Cells),
            SplitDecoder<RealVector> split => Split(split),
            TabularDecoder<RealVector> table => Table([.. table.Values]),
            _ => throw Unsupported(decoder),
        };

    // A template's score is its misfit with the sign turned.
    private Cells Nearest(TemplateDecoder templates)
    {
        int dimension = templates.Scales.Length;
        Dimension = dimension;
        string rows = _graph.Apply("Unsqueeze", [_observations, _graph.Constant([1L], 1)]);
        string offsets = _graph.Apply("Sub", [rows, _graph.Constant(templates.Values, templates.Cells, dimension)]);
        string scaled = _graph.Apply("Mul", [_graph.Apply("Abs", [offsets]), _graph.Constant(templates.Scales, dimension)]);
        string beyond = _graph.Apply("Sub", [_graph.Constant([1f]), scaled]);
        string scores = _graph.Apply("Clip", [beyond, _graph.Constant([-1f]), _graph.Constant([0f])]);
        return Highest(_graph.Apply("ReduceSum", [scores, _graph.Constant([2L], 1)], ("keepdims", 0)), templates.Cells);
    }

    private Cells Neural(NeuralDecoder neural) =>
        Highest(Layer(neural.Head.Scores, _graph.Apply("Relu", [FirstLayer(neural.Layer)])), neural.Cells);

    private string FirstLayer(Affine layer)
    {
        Dimension = layer.Weights.Columns;
        return Layer(layer, _observations);
    }

    private string Layer(Affine layer, string input)
    {
        string weights = _graph.Constant(layer.Weights.Values, layer.Weights.Rows, layer.Weights.Columns);
        return _graph.Apply("Gemm", [input, weights, _graph.Constant(layer.Biases, layer.Biases.Length)], ("transB", 1));
    }

    // Every part decodes every observation, and the inner cell picks among their answers.
    private Cells Split(SplitDecoder<RealVector> split)
    {
        string inner = Of(split.Inner).Tensor;
        string answers = _graph.Apply("Concat", [.. split.Parts.Select(part => Of(part).Tensor)], ("axis", 1));
        int[] firsts = [.. split.Parts.Select((_, index) => split.Parts.Take(index).Sum(part => part.Cells))];
        string within = _graph.Apply("GatherElements", [answers, inner], ("axis", 1));
        return new(_graph.Apply("Add", [_graph.LookUp(firsts, inner), within]), split.Cells);
    }

    private Cells Table(RealVector[] values)
    {
        if (values.Length == 0)
        {
            return Single;
        }

        Dimension = values[0].Length;
        return new(ExactMatch.Add(_graph, _observations, values), values.Length + 1);
    }
}
