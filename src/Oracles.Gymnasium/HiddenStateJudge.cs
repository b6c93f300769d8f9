using Oracles.Numerics;

namespace Oracles.Gymnasium;

/// <summary>A hidden state that a cover's policies for one step were seen to reach.</summary>
/// <param name="Name">Its value, as text. At step 1 it is "start" if only steps tell the value.</param>
/// <param name="HasEnded">Whether the episode had ended, which makes it a state of its own.</param>
/// <param name="Policy">The index in the step's policies of the one that reached it most often.</param>
/// <param name="Frequency">The share of further episodes in which that policy did; it may be 0 for a rare state.</param>
public sealed record ReachedState(string Name, bool HasEnded, int Policy, double Frequency);

/// <summary>Plays policies on fresh episodes, and asks for the hidden state only once their last action is taken.</summary>
internal sealed class HiddenStateJudge(BridgePool pool, string key, int episodes)
{
    private const int BatchSize = 128;

    /// <summary>In order of name, with shorter names first, so that whole numbers rise.</summary>
    public ReachedState[] Reached(IReadOnlyList<IPolicy<RealVector>> policies, int step, OracleContext context)
    {
        Dictionary<State, int>[] Visits(int[] chosen, string purpose) =>
            Workers.Map(chosen.Length, context with { Threads = pool.BatchesAtOnce(context.Threads) }, index =>
                Play(policies[chosen[index]], step, context.Split(purpose, chosen[index])).CountBy(state => state).ToDictionary()
            );

        Dictionary<State, int> best = Visits([.. Enumerable.Range(0, policies.Count)], "choose")
            .SelectMany((counts, policy) => counts.Select(visits => (State: visits.Key, Policy: policy, visits.Value)))
            .GroupBy(visits => visits.State)
            .ToDictionary(visits => visits.Key, visits => visits.MaxBy(each => each.Value).Policy);

        // The best of many counts is too high by luck, so the chosen policies play again.
        int[] winners = [.. best.Values.Distinct()];
        var fresh = winners.Zip(Visits(winners, "measure")).ToDictionary();
        double Frequency(State state) => (double)fresh[best[state]].GetValueOrDefault(state) / episodes;
        return
        [
            .. best
                .Keys.OrderBy(state => state.Name.Length)
                .ThenBy(state => state.Name, StringComparer.Ordinal)
                .ThenBy(state => state.HasEnded)
                .Select(state => new ReachedState(state.Name, state.HasEnded, best[state], Frequency(state))),
        ];
    }

    private List<State> Play(IPolicy<RealVector> policy, int last, OracleContext context)
    {
        RandomStream random = context.Seed.CreateStream();
        var states = new List<State>();
        while (states.Count < episodes)
        {
            context.CancellationToken.ThrowIfCancellationRequested();
            int[] actions = new int[Math.Min(episodes - states.Count, pool.First.HasCopies ? BatchSize : 1)];
            using PythonBatch batch = pool.StartBatch(actions.Length, random, mayBeAudited: episodes > 1);
            for (int step = 1; step < last; step++)
            {
                policy.Act(step, batch.Observations, actions, random);
                batch.Step(actions);
            }

            states.AddRange(
                batch
                    .Bridge.Reveal(batch.Slot, key, last)
                    .Zip(batch.Current.Statuses, (name, status) => new State(name ?? "start", status != EpisodeStatus.Running))
            );
        }

        return states;
    }

    private readonly record struct State(string Name, bool HasEnded);
}
