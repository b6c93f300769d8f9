using System.Runtime.CompilerServices;
using Oracles.Numerics;

namespace Oracles.Planning;

/// <summary>
/// The replay planner: PSDP on the counts, with no new episodes. For every target, a set of clusters of one step, it finds the
/// policy that reaches it most often. Targets are planned side by side, a strip at a time.
/// </summary>
internal sealed class ReachPlan
{
    private const int Width = Strip.Width;

    private readonly (int Step, int[] Clusters)[] _targets;
    private readonly int[] _firstOfStep;
    private readonly float[][] _reach;

    // As [strip][step].
    private readonly StripActions[][] _actions;

    /// <summary>Plans for the targets of each step from 0, which has none.</summary>
    /// <param name="model">The tables.</param>
    /// <param name="targets">As <c>[step][target]</c>.</param>
    /// <param name="context">The threads.</param>
    /// <param name="longShots">The actions where none leads to the target, as <c>[step][cluster]</c>.</param>
    public ReachPlan(TransitionTable[] model, int[][][] targets, OracleContext context, int[][]? longShots = null)
    {
        _targets = InOrder(targets);
        _firstOfStep = new int[targets.Length];
        for (int step = 1; step < targets.Length; step++)
        {
            _firstOfStep[step] = _firstOfStep[step - 1] + targets[step - 1].Length;
        }

        _actions = new StripActions[(_targets.Length + Width - 1) / Width][];
        _reach = Workers.Map(_actions.Length, context, strip =>
            Sweep(model, _targets, strip, Choice.Recorded, _actions[strip] = new StripActions[model.Length], longShots)
        );
    }

    /// <summary>Each cluster as a target of its own.</summary>
    public static int[][][] EachCluster(TransitionTable[] model)
    {
        int[][] alone = [.. Enumerable.Range(0, TransitionTable.Widest(model)).Chunk(1)];
        return [[], .. model.Select(table => alone[..table.NextClusters])];
    }

    /// <summary>The highest chance of reaching each cluster, as <c>[step][cluster]</c>.</summary>
    public static double[][] Best(TransitionTable[] model, OracleContext context)
    {
        (int Step, int[] Clusters)[] targets = InOrder(EachCluster(model));
        double[][] reach =
        [
            [1],
            .. model.Select(table => new double[table.NextClusters]),
        ];
        Workers.For((targets.Length + Width - 1) / Width, context, strip =>
        {
            float[] values = Sweep(model, targets, strip);
            int first = strip * Width;
            for (int target = first; target < Math.Min(targets.Length, first + Width); target++)
            {
                reach[targets[target].Step][targets[target].Clusters[0]] = Math.Min(1, values[target - first]);
            }
        });
        return reach;
    }

    /// <summary>The chance that a target's policy reaches it.</summary>
    public double Reach(int step, int target) =>
        _reach[(_firstOfStep[step] + target) / Width][(_firstOfStep[step] + target) % Width];

    /// <summary>One target's actions, as <c>[step − 1][cluster]</c> up to the step before its own.</summary>
    public IReadOnlyList<int>[] Actions(int step, int target)
    {
        (int strip, int lane) = Math.DivRem(_firstOfStep[step] + target, Width);
        return Array.ConvertAll(_actions[strip][1..step], actions => actions.Of(lane));
    }

    /// <summary>The most by which these policies fall short of the best in another model, and the step of that target.</summary>
    public (double Gap, int Step) GapIn(TransitionTable[] model)
    {
        (double Gap, int Step) worst = (0, 1);
        for (int strip = 0; strip < _actions.Length; strip++)
        {
            float[] best = Sweep(model, _targets, strip);
            float[] achieved = Followed(model, strip);
            for (int lane = 0; lane < Math.Min(Width, _targets.Length - (strip * Width)); lane++)
            {
                if (best[lane] - achieved[lane] > worst.Gap)
                {
                    worst = (best[lane] - achieved[lane], _targets[(strip * Width) + lane].Step);
                }
            }
        }

        return worst;
    }

    /// <summary>The chance that each policy reaches its target in another model, as <c>[step][target]</c>.</summary>
    public double[][] ReachIn(TransitionTable[] model)
    {
        IEnumerable<float> all = Enumerable.Range(0, _actions.Length).SelectMany(strip => Followed(model, strip));
        ILookup<int, double> byStep = _targets.Zip(all).ToLookup(each => each.First.Step, each => (double)each.Second);
        return [.. _firstOfStep.Select((_, step) => byStep[step].ToArray())];
    }

    private float[] Followed(TransitionTable[] model, int strip) =>
        Sweep(model, _targets, strip, Choice.Followed, _actions[strip]);

    private static (int Step, int[] Clusters)[] InOrder(int[][][] targets) =>
        [.. targets.SelectMany((ofStep, step) => ofStep.Select(clusters => (step, clusters)))];

    // V_h(c) = max_a Σ P(c′ | c, a) V_{h+1}(c′), from a strip's last step back to the start.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float[] Sweep(
        TransitionTable[] model,
        (int Step, int[] Clusters)[] targets,
        int strip,
        Choice choice = Choice.Best,
        Span<StripActions> actions = default,
        int[][]? longShots = null
    )
    {
        int target = Math.Min(targets.Length, (strip + 1) * Width) - 1;
        int length = TransitionTable.Widest(model) * Width;
        using Scratch<float> one = new(length);
        using Scratch<float> other = new(length);
        Span<float> values = one.Span;
        Span<float> before = other.Span;
        using Scratch<int> chosen = new(length);
        values.Clear();
        for (int step = targets[target].Step - 1; step >= 0; step--)
        {
            for (; target >= strip * Width && targets[target].Step == step + 1; target--)
            {
                foreach (int cluster in targets[target].Clusters)
                {
                    values[(cluster * Width) + (target % Width)] = 1;
                }
            }

            TransitionTable table = model[step];
            int clusters = table.Clusters;
            if (choice == Choice.Followed)
            {
                actions[step].CopyTo(chosen.Span);
            }

            for (int cluster = 0; cluster < clusters; cluster++)
            {
                Strip.Back(
                    table.Starts.AsSpan(cluster * table.Actions, table.Actions + 1),
                    table.Next,
                    table.Chances,
                    values,
                    before.Slice(cluster * Width, Width),
                    chosen.Array.AsSpan(choice == Choice.Best ? 0 : cluster * Width, Width),
                    choice
                );
            }

            if (choice == Choice.Recorded)
            {
                for (int lane = 0; lane < clusters * Width && longShots is not null; lane++)
                {
                    chosen.Array[lane] = before[lane] > 0 ? chosen.Array[lane] : longShots[step][lane / Width];
                }

                actions[step] = new(chosen.Span[..(clusters * Width)], table.Actions);
            }

            Span<float> used = values;
            values = before;
            before = used;
        }

        return values[..Width].ToArray();
    }
}
