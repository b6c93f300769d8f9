using System.Runtime.CompilerServices;

namespace Oracles.Planning;

/// <summary>A pair that a policy tries, with the chance that it does.</summary>
internal readonly record struct Try(int Step, int Pair, double Chance);

/// <summary>The policy on clusters that collects the most of some gain in one episode, by dynamic programming.</summary>
/// <param name="Actions">Its action in each cluster, one step after another.</param>
/// <param name="Gain">What it expects to collect.</param>
internal sealed record GainPlan(int[] Actions, double Gain)
{
    // Rarer visits change no plan, and following them would double the time.
    private const double Negligible = 1e-4;

    /// <summary>Where each step's clusters begin in <see cref="Actions"/>, and last where they all end.</summary>
    public static int[] Offsets(TransitionTable[] model)
    {
        int[] offsets = new int[model.Length + 1];
        for (int step = 0; step < model.Length; step++)
        {
            offsets[step + 1] = offsets[step] + model[step].Clusters;
        }

        return offsets;
    }

    /// <summary>Plans for gains given as <c>[step][pair]</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static GainPlan Best(TransitionTable[] model, double[][] gains)
    {
        int[] offsets = Offsets(model),
            actions = new int[offsets[^1]];
        int widest = TransitionTable.Widest(model);
        (double[] values, double[] before) = (new double[widest], new double[widest]);
        for (int step = model.Length - 1; step >= 0; step--)
        {
            (TransitionTable table, double[] gain) = (model[step], gains[step]);
            Span<int> chosen = actions.AsSpan(offsets[step]..offsets[step + 1]);
            for (int cluster = 0, pair = 0; cluster < chosen.Length; cluster++)
            {
                double best = double.NegativeInfinity;
                for (int action = 0; action < table.Actions; action++, pair++)
                {
                    if (gain[pair] + table.Expectation(pair, values) is var value && value > best)
                    {
                        (best, chosen[cluster]) = (value, action);
                    }
                }

                before[cluster] = best;
            }

            (values, before) = (before, values);
        }

        return new(actions, values[0]);
    }

    /// <summary>The pairs that it tries, in order of step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<Try> Tries(TransitionTable[] model, List<Try>? reused = null)
    {
        List<Try> tries = reused ?? [];
        tries.Clear();
        int widest = TransitionTable.Widest(model);
        (double[] masses, double[] next) = (new double[widest], new double[widest]);
        masses[0] = 1;
        for (int step = 0, first = 0; step < model.Length; first += model[step++].Clusters)
        {
            TransitionTable table = model[step];
            next.AsSpan().Clear();
            for (int cluster = 0; cluster < table.Clusters; cluster++)
            {
                if (masses[cluster] > Negligible)
                {
                    int pair = (cluster * table.Actions) + Actions[first + cluster];
                    tries.Add(new(step, pair, masses[cluster]));
                    table.Spread(pair, masses[cluster], next);
                }
            }

            (masses, next) = (next, masses);
        }

        return tries;
    }
}
