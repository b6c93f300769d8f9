using Oracles.Planning;
using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>
/// EPCR's kinematics: resets to a few test observations of a cluster, each with every action. The way into their x′ is then
/// the very observation and action, so the ordinary tests see differences within the cluster.
/// </summary>
internal sealed class ResetKinematics<T>(Sampler<T> sampler, int testObservations) : IKinematics<T>
{
    // A reset gives one transition where an episode gives a horizon's, so they are a small share of the queries.
    private const double Share = 0.2;

    // Four to fit and four to hold out: the fewest with which one way can be seen to be special.
    private const int ResetsPerAction = 8;

    public Batch<T> Draw(ClusterModel<T> model, Doubt doubt, RoundGoal goal, long most, OracleContext context)
    {
        // A top-up does not wait for episodes to pay for the tests that it lacks.
        long each = (1 + ((long)ResetsPerAction * sampler.ActionCount)) * testObservations;
        long share = (long)(Share * sampler.Cost.Queries);
        long lacking = goal.IsTopUp ? Math.Min(Untested(model, doubt), 1 + (share / each)) : 0;
        long affordable = Math.Min(most / each, Math.Max(lacking, (share - sampler.Cost.Resets) / each));
        if (affordable <= 0 || model.Horizon == 1)
        {
            return new(default);
        }

        // First the clusters that are not distinct, and of those the ones with the fewest test observations for their reach.
        (int Step, int Cluster)[] targets =
        [
            .. Clusters(model)
                .Where(each => doubt.Reach[each.Step][each.Cluster] > 0)
                .OrderBy(each =>
                    (model[each.Step].IsDistinct(each.Cluster), (1 + each.Tests) / doubt.Reach[each.Step][each.Cluster])
                )
                .Select(each => (each.Step, each.Cluster))
                .Take((int)affordable),
        ];
        ReachPlan plan = new(doubt.Tables, ReachPlan.EachCluster(doubt.Tables), context);
        ICellDecoder<T>[] decoders = model.Decoders;
        return Batch<T>.Join(
            targets.Select(
                (target, index) =>
                    Test(
                        new ClusterPolicy<T>(sampler.ActionCount, decoders, plan.Actions(target.Step, target.Cluster)),
                        target.Step,
                        context.Split("cluster", index)
                    )
            )
        );
    }

    public bool HasUntested(ClusterModel<T> model, Doubt doubt) => Untested(model, doubt) > 0;

    public bool[]? Sides(ClusterModel<T> model, int step, OracleContext context) => null;

    // Every cluster that has actions, with its test observations so far.
    private static IEnumerable<(int Step, int Cluster, int Tests)> Clusters(ClusterModel<T> model) =>
        from step in Enumerable.Range(1, model.Horizon - 1)
        let tested = model.Pool[step].ResetTo.ToLookup(visit => model[step].Of[visit])
        from cluster in Enumerable.Range(0, model[step].Count)
        select (step, cluster, tested[cluster].Count());

    private int Untested(ClusterModel<T> model, Doubt doubt) =>
        Clusters(model)
            .Count(each =>
                !model[each.Step].IsDistinct(each.Cluster)
                && each.Tests + 1 <= testObservations * doubt.Reach[each.Step][each.Cluster] / 2
            );

    private Batch<T> Test(IPolicy<T> rollIn, int step, OracleContext context)
    {
        Sampler<T> own = sampler.Apart();
        using var tests = new TestObservations<T>(
            own,
            [.. Enumerable.Repeat(rollIn, testObservations)],
            step,
            context.Split("tests")
        );
        int actions = sampler.ActionCount;
        int[] pairs =
        [
            .. Enumerable
                .Range(0, testObservations * actions * ResetsPerAction)
                .Select(reset => reset % (testObservations * actions)),
        ];
        context.Seed.Split("order").CreateStream().Shuffle(pairs);
        T[] next = tests.Reset(pairs, context.Split("resets"));
        List<Visit<T>> visits =
        [
            .. tests.Observations.Select(observation => new Visit<T>(step, observation, Origins.None)),
            .. pairs.Select((pair, reset) => new Visit<T>(step + 1, next[reset], pair / actions, pair % actions)),
        ];
        return new(own.Cost, visits);
    }
}
