using Oracles.Numerics;
using Oracles.Planning;
using Oracles.Reductions;
using Oracles.Regression;
using static Oracles.Storage.BinaryArrays;

namespace Oracles.Storage;

/// <summary>Reads what <see cref="CoverWriter{T}"/> wrote, and checks that the sizes of the parts agree.</summary>
internal sealed class CoverReader<T>(BinaryReader reader, Codec[] codecs)
{
    private const int MostDepth = 256;

    private readonly List<object> _read = [];
    private int _depth;

    public PolicyCover<T> Read() => new(reader.ReadList(() => reader.ReadList(Part<IPolicy<T>>)));

    public RewardPlan<T> ReadPlan() => new(PredictedReturn: reader.ReadDouble(), Policy: Part<IPolicy<T>>());

    private TPart Part<TPart>()
    {
        Require(++_depth <= MostDepth, "the nesting");
        var tag = (Tag)reader.ReadByte();
        object part;
        if (tag == Tag.Earlier)
        {
            part = _read.ElementAtOrDefault(reader.ReadInt32()) ?? throw new InvalidDataException("a reference is not valid");
        }
        else
        {
            _read.Add(part = New(tag, typeof(TPart)));
        }

        _depth--;
        return part is TPart expected
            ? expected
            : throw new InvalidDataException($"it is not for observations of type {TypeName.Of(typeof(T))}");
    }

    private object New(Tag tag, Type expected) =>
        tag switch
        {
            Tag.Custom => Codec.Find(reader.ReadString(), expected, codecs).Read<object>(reader),
            Tag.GreedyPolicy => Policy(reader.ReadInt32()),
            Tag.ClusterPolicy => Policy(reader.ReadInt32(), Part<ICellDecoder<T>[]>()),
            Tag.RewardPolicy => RewardPolicy(reader.ReadInt32()),
            Tag.LearnedRewards => new LearnedRewards<T>(Part<IJointPredictor<T>>(), reader.ReadDouble(), reader.ReadDouble()),
            Tag.GivenRewards => new GivenRewards<T>(Part<Func<int, T, int, double>>(), reader.ReadInt32()),
            Tag.Widened => Widened(Part<IJointPredictor<T>>(), reader.ReadArray<int>(), reader.ReadArray<double>()),
            Tag.Decoders => reader.ReadList(Part<ICellDecoder<T>>),
            Tag.SingleCell => new SingleCell<T>(),
            Tag.SplitDecoder => Split(Part<ICellDecoder<T>>(), Part<ICellDecoder<T>[]>()),
            Tag.NearestPrediction => Nearest(reader.ReadArray<float>(), Part<IJointPredictor<T>>()),
            Tag.Cells => Cells(reader.ReadArray<double>(), Part<ICellDecoder<T>>()),
            Tag.CellPairs => Pairs(reader.ReadArray<double>(), Part<ICellDecoder<T>>(), Part<ICellDecoder<T>>()),
            Tag.Stacked => new StackedPredictor<T>(reader.ReadList(Part<IPredictor<T>>)),
            Tag.StackedPairs => new StackedPairPredictor<T>(reader.ReadList(Part<IPairPredictor<T>>)),
            Tag.FixedContext => new FixedContextPredictor<T>(
                fixesFirst: reader.ReadBoolean(),
                anchors: Observations(),
                pairs: Part<IJointPairPredictor<T>>()
            ),
            Tag.OnlyOutput => new Predictor.OnlyOutput<T>(Part<IJointPredictor<T>>()),
            Tag.OnlyPairOutput => new Predictor.OnlyPairOutput<T>(Part<IJointPairPredictor<T>>()),
            Tag.LinearDecoder => new LinearDecoder(Layer()),
            Tag.TemplateDecoder => Templates(reader.ReadArray<float>(), reader.ReadArray<float>()),
            Tag.NeuralDecoder => Neural(Layer(), Part<LinearDecoder>()),
            Tag.MergedDecoder => Merged(reader.ReadArray<int>(), Part<ICellDecoder<T>>()),
            Tag.TabularDecoder => new TabularDecoder<T>(Observations()),
            _ => throw new InvalidDataException($"it has a part of the unknown kind {(int)tag}"),
        };

    private static CellPredictor<T> Cells(double[] table, ICellDecoder<T> decoder)
    {
        Require(table.Length > 0 && table.Length % decoder.Cells == 0, "a table");
        return new(decoder, table);
    }

    private static CellPairPredictor<T> Pairs(double[] table, ICellDecoder<T> first, ICellDecoder<T> second)
    {
        long pairs = (long)first.Cells * second.Cells;
        Require(table.Length > 0 && table.Length % pairs == 0, "a table");
        double[][] rows = [.. table.Chunk((int)(table.Length / pairs))];
        return new(first, second, rows[0].Length, (left, right) => rows[(left * second.Cells) + right]);
    }

    // Only exploration asks what is recognised.
    private static TemplateDecoder Templates(float[] scales, float[] values)
    {
        Require(scales.Length > 0 && values.Length > 0 && values.Length % scales.Length == 0, "a list of templates");
        RealVector[] templates = [.. values.Chunk(scales.Length).Select(template => new RealVector(template))];
        return new(templates, new(scales), new double[templates.Length]);
    }

    private static NeuralDecoder Neural(Affine layer, LinearDecoder head)
    {
        Require(head.Scores.Weights.Columns == layer.Biases.Length, "a network");
        return new(layer, head);
    }

    private static MergedDecoder<T> Merged(int[] merged, ICellDecoder<T> inner)
    {
        Require(merged.Length == inner.Cells && merged.All(cell => cell >= 0 && cell < merged.Length), "a list of cells");
        return new(inner, merged);
    }

    private static SplitDecoder<T> Split(ICellDecoder<T> inner, ICellDecoder<T>[] parts)
    {
        Require(parts.Length == inner.Cells, "a list of parts");
        return new(inner, parts);
    }

    private static NearestPrediction<T> Nearest(float[] centres, IJointPredictor<T> predictor)
    {
        Require(centres.Length > 0 && predictor.Outputs > 0 && centres.Length % predictor.Outputs == 0, "a list of centres");
        return new(predictor, new(centres.Length / predictor.Outputs, predictor.Outputs, centres));
    }

    private static WidenedPredictor<T> Widened(IJointPredictor<T> fitted, int[] present, double[] constants)
    {
        Require(present.Length == fitted.Outputs && present.All(output => (uint)output < constants.Length), "a list of outputs");
        return new(fitted, present, constants);
    }

    private RewardPolicy<T> RewardPolicy(int actions)
    {
        RewardRule<T>[] rules = reader.ReadList(() =>
            new RewardRule<T>(Part<IRewards<T>>(), Part<ICellDecoder<T>>(), reader.ReadArray<double>())
        );
        Require(
            actions > 0
                && rules.All(rule => rule.Onward.Length == (long)actions * rule.Decoder.Cells)
                && rules.All(rule => rule.Rewards is not LearnedRewards<T> learned || learned.Predictor.Outputs == actions),
            "a policy"
        );
        return new(actions, rules);
    }

    private ClusterPolicy<T> Policy(int actions, ICellDecoder<T>[] decoders)
    {
        int[][] tables = reader.ReadList(() => reader.ReadList(reader.Read7BitEncodedInt));
        Require(
            actions > 0
                && tables.Length <= decoders.Length
                && tables.Zip(decoders).All(step => step.First.Length == step.Second.Cells)
                && tables.All(table => !table.AsSpan().ContainsAnyExceptInRange(0, actions - 1)),
            "a policy"
        );
        return new(actions, decoders, tables);
    }

    private GreedyPolicy<T> Policy(int actions)
    {
        GreedyRule<T>[] rules = reader.ReadList(() => new GreedyRule<T>(Part<IJointPredictor<T>>(), reader.ReadArray<double>()));
        Require(
            actions > 0
                && rules.All(rule => rule.Values.Length > 0 && rule.Predictor.Outputs == (long)actions * rule.Values.Length),
            "a policy"
        );
        return new(actions, rules);
    }

    private Affine Layer()
    {
        float[] weights = reader.ReadArray<float>();
        float[] biases = reader.ReadArray<float>();
        Require(biases.Length > 0 && weights.Length % biases.Length == 0, "a decoder");
        return new(new FloatMatrix(biases.Length, weights.Length / biases.Length, weights), biases);
    }

    private T[] Observations()
    {
        var codec = Codec.Find(reader.ReadString(), typeof(T), codecs);
        return reader.ReadList(() => codec.Read<T>(reader));
    }
}
