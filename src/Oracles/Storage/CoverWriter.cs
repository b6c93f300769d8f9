using Oracles.Numerics;
using Oracles.Planning;
using Oracles.Reductions;
using Oracles.Regression;

namespace Oracles.Storage;

/// <summary>Writes a cover or a plan as a tree of tagged parts. A shared part is written once, and then by its number.</summary>
internal sealed class CoverWriter<T>(BinaryWriter writer, Codec[] codecs)
{
    private readonly Dictionary<object, int> _written = new(ReferenceEqualityComparer.Instance);

    public void Write(PolicyCover<T> cover) =>
        writer.WriteList([.. Enumerable.Range(1, cover.Horizon)], step => writer.WriteList(cover[step], Part));

    public void Write(RewardPlan<T> plan)
    {
        writer.Write(plan.PredictedReturn);
        Part(plan.Policy);
    }

    private void Part(object part)
    {
        while (part is IMetered metered)
        {
            part = metered.Inner;
        }

        if (_written.TryGetValue(part, out int number))
        {
            Start(Tag.Earlier).Write(number);
            return;
        }

        New(part);
        _written.Add(part, _written.Count);
    }

    private void New(object part)
    {
        switch (part)
        {
            case GreedyPolicy<T> policy:
                Start(Tag.GreedyPolicy).Write(policy.ActionCount);
                writer.WriteList(policy.Rules, rule =>
                {
                    Part(rule.Predictor);
                    writer.WriteArray<double>(rule.Values);
                });
                break;
            case ClusterPolicy<T> policy:
                Start(Tag.ClusterPolicy).Write(policy.ActionCount);
                Part(policy.Decoders);
                writer.WriteList(policy.Tables, table => writer.WriteList(table, writer.Write7BitEncodedInt));
                break;
            case RewardPolicy<T> policy:
                Start(Tag.RewardPolicy).Write(policy.ActionCount);
                writer.WriteList(policy.Rules, rule =>
                {
                    Part(rule.Rewards);
                    Part(rule.Decoder);
                    writer.WriteArray<double>(rule.Onward);
                });
                break;
            case LearnedRewards<T> rewards:
                Start(Tag.LearnedRewards);
                Part(rewards.Predictor);
                writer.Write(rewards.Offset);
                writer.Write(rewards.Scale);
                break;
            case GivenRewards<T> rewards:
                Start(Tag.GivenRewards);
                Part(rewards.Function);
                writer.Write(rewards.Step);
                break;
            case WidenedPredictor<T> widened:
                Start(Tag.Widened);
                Part(widened.Fitted);
                writer.WriteArray<int>(widened.Present);
                writer.WriteArray<double>(widened.Constants);
                break;
            case ICellDecoder<T>[] decoders:
                Start(Tag.Decoders).WriteList(decoders, Part);
                break;
            case SingleCell<T>:
                Start(Tag.SingleCell);
                break;
            case SplitDecoder<T> split:
                Start(Tag.SplitDecoder);
                Part(split.Inner);
                Part(split.Parts);
                break;
            case NearestPrediction<T> nearest:
                Start(Tag.NearestPrediction).WriteArray<float>(nearest.Centres.Values);
                Part(nearest.Predictor);
                break;
            case CellPredictor<T> cells:
                Start(Tag.Cells).WriteArray<double>(cells.Table);
                Part(cells.Decoder);
                break;
            case CellPairPredictor<T> pairs:
                Start(Tag.CellPairs)
                    .WriteArray<double>([
                        .. Enumerable
                            .Range(0, pairs.First.Cells)
                            .SelectMany(first =>
                                Enumerable.Range(0, pairs.Second.Cells).SelectMany(second => pairs.Row(first, second))
                            ),
                    ]);
                Part(pairs.First);
                Part(pairs.Second);
                break;
            case StackedPredictor<T> stacked:
                Start(Tag.Stacked).WriteList(stacked.Parts, Part);
                break;
            case StackedPairPredictor<T> stacked:
                Start(Tag.StackedPairs).WriteList(stacked.Parts, Part);
                break;
            case FixedContextPredictor<T> held:
                Start(Tag.FixedContext).Write(held.FixesFirst);
                Observations([.. held.Anchors]);
                Part(held.Pairs);
                break;
            case Predictor.OnlyOutput<T> only:
                Start(Tag.OnlyOutput);
                Part(only.Joint);
                break;
            case Predictor.OnlyPairOutput<T> only:
                Start(Tag.OnlyPairOutput);
                Part(only.Joint);
                break;
            case BlobDecoder blobs:
                // Only exploration asks what is recognised.
                New(blobs.Linear);
                break;
            case LinearDecoder linear:
                Start(Tag.LinearDecoder);
                Layer(linear.Scores);
                break;
            case TemplateDecoder templates:
                Start(Tag.TemplateDecoder).WriteArray<float>(templates.Scales);
                writer.WriteArray<float>(templates.Values);
                break;
            case NeuralDecoder neural:
                Start(Tag.NeuralDecoder);
                Layer(neural.Layer);
                Part(neural.Head);
                break;
            case MergedDecoder<T> merged:
                Start(Tag.MergedDecoder).WriteArray<int>(merged.Merged);
                Part(merged.Inner);
                break;
            case TabularDecoder<T> table:
                Start(Tag.TabularDecoder);
                Observations([.. table.Values]);
                break;
            default:
                var codec = Codec.Find(part.GetType(), codecs);
                Start(Tag.Custom).Write(codec.Name);
                codec.Write(writer, part);
                break;
        }
    }

    private BinaryWriter Start(Tag tag)
    {
        writer.Write((byte)tag);
        return writer;
    }

    private void Layer(Affine layer)
    {
        writer.WriteArray<float>(layer.Weights.Values);
        writer.WriteArray<float>(layer.Biases);
    }

    private void Observations(T[] observations)
    {
        var codec = Codec.Find(typeof(T), codecs);
        writer.Write(codec.Name);
        writer.WriteList(observations, observation => codec.Write(writer, observation!));
    }
}
