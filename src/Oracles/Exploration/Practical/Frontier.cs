using Oracles.Numerics;
using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>How a step's policies did when they were played.</summary>
[Flags]
internal enum Verdict
{
    AsPredicted = 0,
    FellShort = 1,
    FarExceeded = 2,
}

/// <summary>The step being rolled in to: its policies, where they are predicted to end, and how to mix them.</summary>
internal sealed class Frontier<T>
{
    // Every policy keeps this share of an even split, so that each can be checked.
    private const double Floor = 0.1;

    // This many of the pooled observations show its proportions well enough.
    private const int Glance = 1024;

    private const int Thin = 25;

    // A few misplaced observations already make predictions low; by this factor, whole states are being confused.
    private const double Excess = 1.5;

    private readonly StepModel<T>? _entry;

    /// <summary>Step 1, which any policy reaches.</summary>
    public Frontier(IPolicy<T> uniform) => (Step, Plans, Policies) = (1, [], [uniform]);

    /// <summary>The step after the last model, with a policy for each set of clusters that the data cannot tell apart.</summary>
    public Frontier(StepModel<T>[] models, int states, OracleContext context)
    {
        (Step, _entry) = (models.Length + 1, models[^1]);
        int[][] targets = ClusterMerger.Merge(_entry.Counts, _entry.Clusters, states);
        Plans = Workers.Map(targets.Length, context, target => new ReplayPlan<T>(models, targets[target]));
        Policies = [.. Plans.Select(plan => plan.Policy)];
    }

    public int Step { get; }

    public ReplayPlan<T>[] Plans { get; }

    public IPolicy<T>[] Policies { get; }

    /// <summary>Γ's policies for this step, in rounds after the first.</summary>
    public IReadOnlyList<IPolicy<T>> Backup { get; set; } = [];

    /// <summary>The sets of clusters that have a policy each.</summary>
    public int[][] Targets =>
        _entry is null
            ?
            [
                [0],
            ]
            : [.. Plans.Select(plan => plan.Target)];

    /// <summary>Whether some policy's target was learned from so few samples that part of it may not have been seen.</summary>
    public bool IsThin => Plans.Any(plan => _entry!.NextLabels.Count(plan.Target.Contains) < Thin);

    /// <summary>The highest predicted probability of each cluster.</summary>
    public double[] Reach =>
        _entry is null ? [1] : [.. Enumerable.Range(0, _entry.Clusters).Select(cluster => Plans.Max(plan => plan.Ends[cluster]))];

    /// <summary>
    /// A policy for each episode. The mixture maximises Σ_c need(c) · log(samples of c), counting those already pooled, so
    /// it leans toward clusters that are hard to reach.
    /// </summary>
    /// <param name="count">The number of episodes.</param>
    /// <param name="pooled">The observations that this step already has.</param>
    /// <param name="need">How much each cluster wants samples; null is the root of its reach.</param>
    /// <param name="context">The seed.</param>
    public IPolicy<T>[] RollIns(int count, T[] pooled, double[]? need, OracleContext context)
    {
        if (_entry is null)
        {
            return [.. Enumerable.Repeat(Policies[0], count)];
        }

        double[] held = new double[_entry.Clusters];
        (int[] labels, int stride) = _entry.NextClusters.LabelSome(pooled, Glance, context);
        Array.ForEach(labels, cluster => held[cluster] += (double)stride / count);
        int fromBackup = Backup.Count == 0 ? 0 : count / 4;
        int[] shares = Statistics.Apportion(count - fromBackup, Balance(held, need ?? [.. Reach.Select(Math.Sqrt)]));
        return
        [
            .. Policies.SelectMany((policy, index) => Enumerable.Repeat(policy, shares[index])),
            .. Enumerable.Range(0, fromBackup).Select(index => Backup[index % Backup.Count]),
        ];
    }

    /// <summary>The numbers of some observations of this step, taken from each cluster in turn.</summary>
    public int[] Spread(T[] observations, int count, OracleContext context)
    {
        // A sample of the pool is enough to meet every cluster that matters.
        RandomStream random = context.Seed.CreateStream();
        int[] order = [.. Enumerable.Range(0, observations.Length)];
        random.Shuffle(order);
        order = order[..Math.Min(order.Length, 8 * count)];
        int[] clusters = _entry?.NextClusters.Label(Array.ConvertAll(order, index => observations[index]), context)
            ?? new int[order.Length];
        int[] taken = new int[_entry?.Clusters ?? 1],
            turns = Array.ConvertAll(clusters, cluster => taken[cluster]++);
        Array.Sort(turns, order);
        return order[..Math.Min(order.Length, count)];
    }

    /// <summary>
    /// Compares how often each policy ended in its target with what was predicted, allowing ε and three standard errors.
    /// </summary>
    public Verdict Check(IPolicy<T>[] rollIns, T[] ends, OracleContext context)
    {
        int[] clusters = _entry?.NextClusters.Label(ends, context) ?? [];
        Verdict verdict = Verdict.AsPredicted;
        foreach (ReplayPlan<T> plan in Plans)
        {
            (int played, int hits) = (0, 0);
            for (int episode = 0; episode < rollIns.Length; episode++)
            {
                if (rollIns[episode] == plan.Policy)
                {
                    (played, hits) = (played + 1, hits + (plan.Target.Contains(clusters[episode]) ? 1 : 0));
                }
            }

            double least = Math.Clamp(plan.Reach - context.Epsilon, 0, 1);
            double most = Math.Min(1, (Excess * plan.Reach) + context.Epsilon);
            double Slack(double chance) => (3 * Math.Sqrt(played * chance * (1 - chance))) + 1;
            verdict |= hits < (played * least) - Slack(least) ? Verdict.FellShort : Verdict.AsPredicted;
            verdict |= hits > (played * most) + Slack(most) ? Verdict.FarExceeded : Verdict.AsPredicted;
        }

        return verdict;
    }

    private double[] Balance(double[] held, double[] need)
    {
        const int Iterations = 30;
        double[] weights = [.. Plans.Select(_ => 1.0 / Plans.Length)],
            worth = new double[held.Length];
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            for (int cluster = 0; cluster < held.Length; cluster++)
            {
                double mass = held[cluster] + 1e-9;
                for (int plan = 0; plan < Plans.Length; plan++)
                {
                    mass += weights[plan] * Plans[plan].Ends[cluster];
                }

                worth[cluster] = (need[cluster] + 1e-9) / mass;
            }

            double total = 0;
            for (int plan = 0; plan < Plans.Length; plan++)
            {
                total += weights[plan] *= Greedy.Expectation(Plans[plan].Ends, worth) + 1e-30;
            }

            weights = Array.ConvertAll(weights, weight => weight / total);
        }

        return Array.ConvertAll(weights, weight => ((1 - Floor) * weight) + (Floor / Plans.Length));
    }
}
