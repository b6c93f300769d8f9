using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>
/// Outcomes that a pair has not shown, but that its action has in the same state at other steps. A chance of 1% goes unseen at
/// many steps, and a policy that gave up on it at each would lose them all together. A pair gets its likeliest one.
/// </summary>
internal sealed class Precedents
{
    // Steps whose outcomes differ by more deviations of χ² lend nothing, as in a lock, whose right action changes. Not tuned.
    private const double MostDeviations = 3;

    private readonly TransitionCounts[] _counts;
    private readonly int[][] _lineages;

    // As [step][pair]; null where there is none.
    private readonly Precedent?[][] _found;

    /// <summary>Finds them.</summary>
    /// <param name="counts">The transitions out of each step from 0.</param>
    /// <param name="lineages">The <see cref="Lineages"/> of the clusters.</param>
    public Precedents(TransitionCounts[] counts, int[][] lineages)
    {
        _counts = counts;
        _lineages = lineages;
        _found = Array.ConvertAll(counts, outOf => new Precedent?[outOf.Tries.Length]);
        int actions = counts[^1].Actions;
        IEnumerable<StepPair> Tried(int step) =>
            Enumerable
                .Range(0, counts[step].Tries.Length)
                .Where(pair => counts[step].Tries[pair] > 0 && !Hubs.IsHub(counts[step], pair))
                .Select(pair => new StepPair(step, pair));
        int StateAndAction(StepPair each) => (lineages[each.Step][each.Pair / actions] * actions) + (each.Pair % actions);
        foreach (IGrouping<int, StepPair> kin in Enumerable.Range(1, counts.Length - 1).SelectMany(Tried).GroupBy(StateAndAction))
        {
            Lend([.. kin]);
        }
    }

    /// <summary>A step's table with its precedents, whose chances the other outcomes give up.</summary>
    public TransitionTable AddTo(TransitionTable table, int step)
    {
        int[] starts = new int[table.Starts.Length];
        List<int> next = new(table.Next.Length);
        List<float> chances = new(table.Next.Length);
        for (int pair = 0; pair < table.Pairs; starts[++pair] = next.Count)
        {
            Precedent? precedent = _found[step][pair];
            for (int outcome = table.Starts[pair]; outcome < table.Starts[pair + 1]; outcome++)
            {
                next.Add(table.Next[outcome]);
                chances.Add(table.Chances[outcome] * (1 - (precedent?.Chance ?? 0)));
            }

            if (precedent is not null)
            {
                next.Add(precedent.Next);
                chances.Add(precedent.Chance);
            }
        }

        return new(table.Actions, table.NextClusters, starts, [.. next], [.. chances]);
    }

    // Among the pairs of one lineage and action.
    private void Lend(StepPair[] kin)
    {
        List<int> outcomes = [];
        var shown = new TransitionCounts(kin.Length, 1, kin.Sum(each => _counts[each.Step][each.Pair].Length));
        for (int row = 0; row < kin.Length; row++)
        {
            foreach ((int next, int count) in _counts[kin[row].Step][kin[row].Pair])
            {
                int lineage = _lineages[kin[row].Step + 1][next];
                if (!outcomes.Contains(lineage))
                {
                    outcomes.Add(lineage);
                }

                shown.Add(row, outcomes.IndexOf(lineage), count);
            }
        }

        if (outcomes.Count == 1 || shown.Association().Deviations > MostDeviations)
        {
            return;
        }

        int[] arrivals = shown.Arrivals();
        double all = arrivals.Sum();
        for (int row = 0; row < kin.Length; row++)
        {
            (int step, int pair) = kin[row];
            foreach (int outcome in Enumerable.Range(0, outcomes.Count).Where(outcome => shown.Arrivals(row, outcome) == 0))
            {
                // Its chance elsewhere, times that of its having gone unseen here.
                double elsewhere = arrivals[outcome] / all;
                float chance = (float)(elsewhere * Math.Pow(1 - elsewhere, shown.Tries[row]));
                int next = Array.IndexOf(_lineages[step + 1], outcomes[outcome]);
                if (next >= 0 && chance > (_found[step][pair]?.Chance ?? 0))
                {
                    _found[step][pair] = new(next, chance);
                }
            }
        }
    }

    private sealed record StepPair(int Step, int Pair);

    private sealed record Precedent(int Next, float Chance);
}
