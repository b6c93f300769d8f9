using Oracles.Planning;
using Oracles.Reductions;

namespace Oracles.Onnx;

/// <summary>One step of a policy: an action for each cell.</summary>
internal sealed record Rule(Cells Cells, int[] Actions);

/// <summary>
/// Turns each kind of policy into rules. A built-in oracle's prediction depends on an observation through its cell alone, so
/// values are compared here, in the library's own arithmetic, and the model breaks ties as the library does.
/// </summary>
internal sealed class Rules(Graph graph, Decoders decoders)
{
    // Four times what two of the largest decoders make. Separate predictors' cells would multiply without end.
    private const long MostPairedCells = 1 << 22;

    /// <summary>The rules from step 1 on; past them the policy is uniform.</summary>
    public Rule[] Of(IPolicy<RealVector> policy) =>
        policy switch
        {
            ClusterPolicy<RealVector> cluster =>
            [
                .. cluster.Tables.Select((actions, step) => new Rule(decoders.Of(cluster.Decoders[step]), [.. actions])),
            ],
            GreedyPolicy<RealVector> greedy => [.. greedy.Rules.Select(rule => Best(policy, action => Value(rule, action)))],
            RewardPolicy<RealVector> plan => [.. plan.Rules.Select(rule => Best(policy, action => Value(rule, action)))],
            _ => throw Decoders.Unsupported(policy),
        };

    private static CellFunction Column(Cells cells, double[] table, int column) =>
        new(cells, [.. Enumerable.Range(0, cells.Count).Select(cell => table[(cell * (table.Length / cells.Count)) + column])]);

    private CellFunction Value(GreedyRule<RealVector> rule, int action) =>
        Enumerable
            .Range(action * rule.Values.Length, rule.Values.Length)
            .Zip(rule.Values, (output, value) => Output(rule.Predictor, output).Map(share => share * value))
            .Aggregate(Sum);

    private CellFunction Value(RewardRule<RealVector> rule, int action) =>
        rule.Rewards is LearnedRewards<RealVector> learned
            ? Sum(
                Output(learned.Predictor, action).Map(reward => learned.Offset + (learned.Scale * reward)),
                Column(decoders.Of(rule.Decoder), rule.Onward, action)
            )
            : throw new NotSupportedException(
                "A plan for a reward function calls that function when it acts, so it cannot be exported to ONNX. "
                    + "A plan for the environment's own rewards can."
            );

    private CellFunction Output(object predictor, int index) =>
        predictor switch
        {
            IMetered metered => Output(metered.Inner, index),
            CellPredictor<RealVector> cells => Column(decoders.Of(cells.Decoder), cells.Table, index),
            StackedPredictor<RealVector> stacked => Output(stacked.Parts[index], 0),
            Predictor.OnlyOutput<RealVector> only => Output(only.Joint, 0),
            WidenedPredictor<RealVector> widened => Array.IndexOf(widened.Present, index) is >= 0 and int fitted
                ? Output(widened.Fitted, fitted)
                : new(decoders.Single, [widened.Constants[index]]),
            _ => throw Decoders.Unsupported(predictor),
        };

    private CellFunction Sum(CellFunction first, CellFunction second)
    {
        if (first.Cells == second.Cells)
        {
            return new(first.Cells, [.. first.Values.Zip(second.Values, (left, right) => left + right)]);
        }

        if ((long)first.Cells.Count * second.Cells.Count > MostPairedCells)
        {
            throw new NotSupportedException("The policies combine too many separate predictors to be exported to ONNX.");
        }

        double[] sums = [.. first.Values.SelectMany(_ => second.Values, (left, right) => left + right)];
        return new(decoders.Pair(first.Cells, second.Cells), sums);
    }

    private Rule Best(IPolicy<RealVector> policy, Func<int, CellFunction> valueOf)
    {
        int[] actions = [.. Enumerable.Range(0, policy.ActionCount)];
        CellFunction[] values = Array.ConvertAll(actions, action => valueOf(action));
        Cells cells = values[0].Cells;
        if (Array.TrueForAll(values, value => value.Cells == cells))
        {
            int BestIn(int cell) => actions.MaxBy(action => values[action].Values[cell]);
            return new(cells, [.. Enumerable.Range(0, cells.Count).Select(BestIn)]);
        }

        // Each action has its own cells, so the model must compare. It compares ranks, which floats hold exactly.
        List<double> ranked = [.. values.SelectMany(value => value.Values).Distinct().Order()];
        string Ranks(CellFunction value)
        {
            float[] ranks = Array.ConvertAll(value.Values, each => (float)ranked.BinarySearch(each));
            return graph.Apply("Gather", [graph.Constant(ranks, ranks.Length), value.Cells.Tensor]);
        }

        return new(decoders.Highest(graph.Apply("Concat", [.. values.Select(Ranks)], ("axis", 1)), actions.Length), actions);
    }

    /// <summary>A number for each cell.</summary>
    private sealed record CellFunction(Cells Cells, double[] Values)
    {
        public CellFunction Map(Converter<double, double> map) => new(Cells, Array.ConvertAll(Values, map));
    }
}
