using Oracles.Numerics;
using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>
/// The cover: a policy for each <em>target</em>, which is a cluster, or a union of clusters that are entered alike and so may be
/// pieces of one state. Each piece's policy could be a little wrong, and their errors would add up.
/// </summary>
internal sealed class PlannedCover<T>
{
    private readonly TransitionTable[] _tables;

    // The targets of each step from 0, and the numbers of those that keep their policies.
    private readonly int[][][] _targets;
    private readonly int[][] _kept;

    /// <summary>
    /// Plans on the counts. Unseen outcomes with no precedent are taken as lost: a lucky pair must not beat a well known one.
    /// </summary>
    public PlannedCover(
        ClusterModel<T> model,
        UnseenOutcomes unseen,
        Persistence? persistence,
        Lookalikes? lookalikes,
        int bound,
        OracleContext context
    )
    {
        _tables = model.Tables;
        _targets = Workers.Map(model.Horizon + 1, context, step =>
            WithUnions(Targets(model, step, persistence, bound, context), lookalikes?.States[step])
        );
        var precedents = new Precedents(model.Counts, Lineages.Of(model));
        Plan = new(
            [.. model.Counts.Select((counts, step) => precedents.AddTo(counts.Scaled(tries => 1 - unseen.Mass(tries)), step))],
            _targets,
            context,
            Array.ConvertAll(model.Counts, LongShots.Of)
        );
        (int[] Kept, double Loss)[] filtered = Workers.Map(_targets.Length, context, step => Filter(step, bound));
        _kept = Array.ConvertAll(filtered, step => step.Kept);
        Losses = Array.ConvertAll(filtered, step => step.Loss);

        ICellDecoder<T>[] decoders = model.Decoders;
        IPolicy<T> uniform = Policy.Uniform<T>(model.ActionCount);
        IPolicy<T> PolicyFor(int step, int target) =>
            step == 1 ? uniform : new ClusterPolicy<T>(model.ActionCount, decoders, TablesOf(Plan, step, target));
        Cover = new(Enumerable.Range(1, model.Horizon).Select(step => _kept[step].Select(target => PolicyFor(step, target))));
    }

    public ReachPlan Plan { get; }

    public PolicyCover<T> Cover { get; }

    /// <summary>For each step from 0, what the bound on states costs a target that it leaves without a policy.</summary>
    public double[] Losses { get; }

    /// <summary>The clusters that a policy of the cover aims for, and its chance of arriving.</summary>
    public (int[] Clusters, double Reach) TargetOf(int step, int policy) =>
        (_targets[step][_kept[step][policy]], step == 1 ? 1 : Math.Min(1, Plan.Reach(step, _kept[step][policy])));

    /// <summary>A policy's likeliest stops at each step from 1 to its own.</summary>
    public Stop[][] RouteOf(int step, int policy, int mostStops) =>
        new Route(_tables, Plan.Actions(step, _kept[step][policy])).To(TargetOf(step, policy).Clusters, mostStops);

    public LearnedStep Describe(int step, long queries)
    {
        if (step == 1)
        {
            return new(1, queries, [new(1, [])]);
        }

        LearnedCluster Describe(int policy)
        {
            (int[] clusters, double reach) = TargetOf(step, policy);
            return new(reach, new LazyList<double>(() => Entries(step, clusters)));
        }

        return new(step, queries, [.. Enumerable.Range(0, _kept[step].Length).Select(Describe)]);
    }

    // Static, so that a policy holds the plan and not the pool.
    private static Lazy<IReadOnlyList<int>[]> TablesOf(ReachPlan plan, int step, int target) =>
        new(() => plan.Actions(step, target));

    // Step 1 is one target, since no policy can change it. Unions are added as far as the bound has room for them.
    private static int[][] Targets(ClusterModel<T> model, int step, Persistence? persistence, int bound, OracleContext context)
    {
        int[] clusters =
        [
            .. Enumerable.Range(0, model[step].Count).Where(cluster => model[step].Sizes[cluster] > 0).DefaultIfEmpty(),
        ];
        if (step < 2)
        {
            return step == 0 ? [] : [clusters];
        }

        // A policy for one cluster of a controlled state may give up wherever the distractors are otherwise. The clusters keep
        // theirs, in case those states are too coarse.
        if (persistence is not null)
        {
            return [.. clusters.Chunk(1), .. persistence.Unions(step)];
        }

        IEnumerable<int[]> unions =
            clusters.Length < bound ? Partition.Unions(Profile.EnteredAlike(model.Counts[step - 1], context)) : [];
        return [.. clusters.Chunk(1), .. unions.OrderByDescending(union => union.Length).Take(bound - clusters.Length)];
    }

    // The unions found by their transitions are often the same ones.
    private static int[][] WithUnions(int[][] targets, int[]? states)
    {
        bool IsNew(int[] union) => !Array.Exists(targets, target => target.SequenceEqual(union));
        return states is null ? targets : [.. targets, .. Partition.Unions(states).Where(IsNew)];
    }

    // All of them together grow as the square of the states, so they wait for a reader.
    private double[] Entries(int step, int[] target)
    {
        TransitionTable table = _tables[step - 1];
        double[] goal = new double[table.NextClusters];
        Array.ForEach(target, cluster => goal[cluster] = 1);
        double Best(int cluster) =>
            Enumerable.Range(cluster * table.Actions, table.Actions).Max(pair => table.Expectation(pair, goal));
        return Array.ConvertAll(_kept[step - 1], origin => _targets[step - 1][origin].Average(Best));
    }

    private (int[] Kept, double Loss) Filter(int step, int bound)
    {
        int[] all = [.. Enumerable.Range(0, _targets[step].Length)];
        if (all.Length <= bound)
        {
            return (all, 0);
        }

        double[][] ends = Array.ConvertAll(all, target => new Route(_tables, Plan.Actions(step, target)).Masses()[^1]);
        double[] Chances(int[] target) => Array.ConvertAll(ends, end => target.Sum(cluster => end[cluster]));
        return SizeFilter.Of(Array.ConvertAll(_targets[step], Chances), bound);
    }
}
