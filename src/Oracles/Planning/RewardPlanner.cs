using Oracles.Numerics;
using Oracles.Reductions;
using Oracles.Sampling;

namespace Oracles.Planning;

/// <summary>
/// The replay planner for rewards: Q(x, a) = r(x, a) + Σ_c P(c | cluster of x, a) · v(c), where v(c) is the mean of max Q over
/// cluster c. An untried pair is taken to lead to the worst cluster.
/// </summary>
internal sealed class RewardPlanner<T>(ClusterModel<T> model, IOneContextRegression<T> oracle) : IRewardPlanner<T>
{
    // The members on which a cluster's value is averaged.
    private const int MostMembers = 1024;

    private readonly int _actions = model.ActionCount;

    public RewardPlan<T> Plan(Func<int, T, int, double> reward, OracleContext context)
    {
        ArgumentNullException.ThrowIfNull(reward);
        return Plan(Guard.NotNull(context), step => new GivenRewards<T>(reward, step));
    }

    public RewardPlan<T> Plan(OracleContext context) =>
        Plan(Guard.NotNull(context), step => Learn(step, context.Split("reward", step)));

    private LearnedRewards<T> Learn(int step, OracleContext context)
    {
        Arrival[] arrivals =
            step == model.Horizon
                ? []
                : [.. model.Pool[step + 1].Visits.ToArray().Where(visit => visit.Origin >= 0 && !double.IsNaN(visit.Reward))];
        double least = arrivals.Select(visit => visit.Reward).DefaultIfEmpty().Min();
        double range = arrivals.Select(visit => visit.Reward).DefaultIfEmpty().Max() - least;
        if (range == 0)
        {
            return new(new CellPredictor<T>(new SingleCell<T>(), new double[_actions]), least, range);
        }

        // Clusters that were merged for moving alike may still earn differently, and only the oracle can tell.
        bool areStates = model[step].Decoder is not MergedDecoder<T> && model[step].Indistinct == 0;
        double Scaled(Arrival arrival) => (arrival.Reward - least) / range;
        return new(areStates ? Means(step, arrivals, Scaled) : Regress(step, arrivals, Scaled, context), least, range);
    }

    private CellPredictor<T> Means(int step, Arrival[] arrivals, Func<Arrival, double> label)
    {
        ILookup<int, double> byPair = arrivals.ToLookup(arrival => model.PairInto(step + 1, arrival), label);
        return new(
            model[step].Decoder,
            [.. Enumerable.Range(0, model[step].Count * _actions).Select(pair => byPair[pair].DefaultIfEmpty().Average())]
        );
    }

    private IJointPredictor<T> Regress(int step, Arrival[] arrivals, Func<Arrival, double> label, OracleContext context)
    {
        arrivals = Array.FindAll(arrivals, arrival => !model.Pool[step][arrival.Origin].IsSpared);
        var data = new OneContextData<T>(
            Array.ConvertAll(arrivals, arrival => model.Pool[step].ObservationOf(arrival.Origin)),
            arrivals.Select(label).ToArray()
        );
        return new ActionByAction<T>(oracle).Fit(data, Array.ConvertAll(arrivals, arrival => arrival.Action), _actions, context);
    }

    private RewardPlan<T> Plan(OracleContext context, Func<int, IRewards<T>> rewardsAt)
    {
        var rules = new RewardRule<T>[model.Horizon];
        double[] onward = new double[model[model.Horizon].Count * _actions];
        for (int step = model.Horizon; step >= 1; step--)
        {
            context.CancellationToken.ThrowIfCancellationRequested();
            rules[step - 1] = new(rewardsAt(step), model[step].Decoder, onward);
            double[] values = Values(step, rules[step - 1]);
            TransitionCounts into = model.Counts[step - 1];
            double worst = values.Where((_, cluster) => model[step].Sizes[cluster] > 0).DefaultIfEmpty().Min();
            onward = [.. into.Tries.Select((tries, pair) => tries == 0 ? worst : into.Table.Expectation(pair, values))];
        }

        return new(new RewardPolicy<T>(_actions, rules), onward[0]);
    }

    private double[] Values(int step, RewardRule<T> rule)
    {
        ILookup<int, T> members = model.Members(step);
        return
        [
            .. Enumerable
                .Range(0, model[step].Count)
                .Select(cluster =>
                    rule.Choose([.. members[cluster].Take(MostMembers)]).DefaultIfEmpty().Average(choice => choice.Value)
                ),
        ];
    }
}

/// <summary>One step of a reward plan.</summary>
/// <param name="Rewards">r(x, a).</param>
/// <param name="Decoder">The step's clusters.</param>
/// <param name="Onward">The value of the rest of the episode, for each pair.</param>
internal sealed record RewardRule<T>(IRewards<T> Rewards, ICellDecoder<T> Decoder, double[] Onward)
{
    public (int Action, double Value)[] Choose(ReadOnlySpan<T> observations)
    {
        int actions = Onward.Length / Decoder.Cells;
        int[] clusters = Decoder.Decode(observations);
        using var values = new Scratch<double>(observations.Length * actions);
        Rewards.Write(observations, values.Span);
        var choices = new (int, double)[observations.Length];
        for (int index = 0; index < choices.Length; index++)
        {
            Span<double> row = values.Span.Slice(index * actions, actions);
            System.Numerics.Tensors.TensorPrimitives.Add(row, Onward.AsSpan(clusters[index] * actions, actions), row);
            choices[index] = Greedy.Best(row, [1]);
        }

        return choices;
    }
}

internal sealed class RewardPolicy<T>(int actionCount, RewardRule<T>[] rules) : StepwisePolicy<T>(actionCount)
{
    public RewardRule<T>[] Rules => rules;

    protected override int Steps => rules.Length;

    protected override void Choose(int step, ReadOnlySpan<T> observations, Span<int> actions) =>
        Array.ConvertAll(rules[step - 1].Choose(observations), choice => choice.Action).CopyTo(actions);
}
