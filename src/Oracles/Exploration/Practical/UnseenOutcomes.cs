using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using MathNet.Numerics.Distributions;
using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>
/// What the tried pairs may still hide, judged by what they have shown. Beside its likeliest outcome a pair has others, with
/// chances near ½, ¼, ⅛ and so on. The rate of each size is estimated from all pairs together, so a few tries settle a pair where
/// no other has surprised, and many are needed where others have.
/// </summary>
internal sealed class UnseenOutcomes
{
    // Down to 1/128: smaller outcomes are taken for that size.
    private const int Sizes = 7;

    // The prior: so many outcomes of each size, seen in one pair. Where every pair looks deterministic it takes about seven
    // tries of each to bound the gap by 0.05. Set on the tuning runs of the `honesty` benchmark.
    private const double PriorOutcomes = 0.1;

    // So many outcomes at the common rate are counted with a cluster's own. Checked on the tuning runs of `honesty` and `shapes`.
    private const double PriorInCluster = 1;

    private const int Iterations = 20;

    private static readonly double[] Chances = [.. Enumerable.Range(0, Sizes).Select(size => 0.5 / (1 << size))];

    private readonly double[] _rates = new double[Sizes];
    private readonly Dictionary<int, double[]> _expected;
    private readonly double[] _destinations = [1, 1, 1];

    // A draw that lands on a pair's likeliest cluster changes nothing, so it takes more draws than there are outcomes.
    private readonly double _drawsForEach;

    public UnseenOutcomes(TransitionCounts[] model)
    {
        double[] exposures = [.. Enumerable.Repeat(1.0, Sizes)];
        var lesser = new Dictionary<(int Count, int Tries), int>();
        int outcomes = 1;
        int onlyWays = 1;
        foreach (TransitionCounts counts in model)
        {
            int[] waysIn = new int[counts.NextClusters];
            Array.ForEach(counts.Table.Next, cluster => waysIn[cluster]++);
            outcomes = outcomes + counts.Table.Next.Length;
            onlyWays = onlyWays + waysIn.AsSpan().Count(1);
            for (int pair = 0; pair < counts.Tries.Length; pair++)
            {
                int likeliest = Likeliest(counts[pair]);
                foreach ((int next, int count) in counts[pair])
                {
                    if (next != likeliest)
                    {
                        CollectionsMarshal.GetValueRefOrAddDefault(lesser, (count, counts.Tries[pair]), out _)++;
                        Destination destination = DestinationOf(counts.Table, pair, next, waysIn[next]);
                        double coinciding = Coinciding(counts.Table, pair, destination, likeliest, waysIn);
                        _destinations[(int)destination] += 1 / (1 - coinciding);
                    }
                }
            }
        }

        foreach (
            (int tries, int pairs) in model.SelectMany(counts => counts.Tries).Where(tries => tries > 0).CountBy(tries => tries)
        )
        {
            for (int size = 0; size < Sizes; size++)
            {
                exposures[size] += pairs * (1 - Math.Pow(1 - Chances[size], tries - 1));
            }
        }

        Estimate(lesser, exposures);
        _expected = model
            .SelectMany(counts => counts.Tries)
            .Distinct()
            .ToDictionary(
                tries => tries,
                tries => _rates.Select((rate, size) => rate * Math.Pow(1 - Chances[size], tries)).ToArray()
            );
        _drawsForEach = _destinations.Sum() / (_destinations.Length + lesser.Values.Sum());
        _destinations = Array.ConvertAll(_destinations, count => count / _destinations.Sum());
        OnlyWayShare = (double)onlyWays / outcomes;
    }

    // Where an outcome that has not been seen may lead.
    private enum Destination
    {
        // A cluster to which another action of the same cluster leads.
        Nearby,

        // Any known cluster.
        Elsewhere,

        // A state that has no cluster.
        Unknown,
    }

    /// <summary>The share of all outcomes that are the only way into their cluster.</summary>
    public double OnlyWayShare { get; }

    /// <summary>
    /// The expected number of <see cref="Draw"/>s for each pair of a step. Chance keeps to some clusters, so the rates are
    /// scaled by how many lesser outcomes a pair's own has shown, against how many were to be expected. A hub answers for
    /// its own.
    /// </summary>
    public double[] Expected(TransitionCounts counts)
    {
        double[] expected = Array.ConvertAll(counts.Tries, tries => _expected[tries].Sum());
        double all = _rates.Sum();
        for (int first = 0; first < expected.Length; first += counts.Actions)
        {
            double shown = PriorInCluster;
            double due = PriorInCluster;
            for (int pair = first; pair < first + counts.Actions; pair++)
            {
                shown += Hubs.IsHub(counts, pair) ? 0 : Math.Max(0, counts[pair].Length - 1);
                due += all - expected[pair];
            }

            Span<double> own = expected.AsSpan(first, counts.Actions);
            TensorPrimitives.Multiply(own, _drawsForEach * shown / due, own);
        }

        return expected;
    }

    /// <summary>Their expected total chance.</summary>
    public double Mass(int tries) => Math.Min(0.5, Greedy.Expectation(_expected[tries], Chances));

    /// <summary>Draws the chance of a pair's unseen outcome, and its cluster: null for a state that has none.</summary>
    public (double Chance, int? Cluster) Draw(TransitionCounts counts, int pair, RandomStream random)
    {
        int size = Categorical.Sample(random, _expected[counts.Tries[pair]]);
        double chance = Chances[size] * Math.Pow(2, random.NextDouble() - 0.5);
        var destination = (Destination)random.NextIndex(_destinations);
        ReadOnlySpan<int> choices = destination == Destination.Nearby ? Nearby(counts.Table, pair) : counts.Table.Next;
        return (chance, destination == Destination.Unknown ? null : choices[random.Next(choices.Length)]);
    }

    // The outcomes of all actions in a pair's cluster.
    private static ReadOnlySpan<int> Nearby(TransitionTable table, int pair)
    {
        int first = pair - (pair % table.Actions);
        return table.Next.AsSpan(table.Starts[first]..table.Starts[first + table.Actions]);
    }

    private static int Likeliest(ReadOnlySpan<(int Next, int Count)> outcomes)
    {
        (int Next, int Count) likeliest = default;
        foreach ((int Next, int Count) outcome in outcomes)
        {
            likeliest = outcome.Count > likeliest.Count ? outcome : likeliest;
        }

        return likeliest.Next;
    }

    // What a seen outcome would have been, had it been missed.
    private static Destination DestinationOf(TransitionTable table, int pair, int next, int waysIn) =>
        waysIn == 1 ? Destination.Unknown
        : Nearby(table, pair).Count(next) > 1 ? Destination.Nearby
        : Destination.Elsewhere;

    // The chance that a draw for this destination gives the pair's likeliest cluster.
    private static double Coinciding(TransitionTable table, int pair, Destination destination, int likeliest, int[] waysIn) =>
        destination switch
        {
            Destination.Nearby => (double)Nearby(table, pair).Count(likeliest) / Nearby(table, pair).Length,
            Destination.Elsewhere => (double)waysIn[likeliest] / table.Next.Length,
            _ => 0,
        };

    // Expectation–maximisation: share each seen outcome among the sizes, and divide by the pairs that could have shown one.
    private void Estimate(Dictionary<(int Count, int Tries), int> lesser, double[] exposures)
    {
        (double[] Likelihoods, int Times)[] seen =
        [
            .. lesser.Select(entry =>
            {
                (int count, int tries) = entry.Key;
                double[] logs =
                [
                    .. Enumerable
                        .Range(0, Sizes)
                        .Select(size => (count * Math.Log(Chances[size])) + ((tries - count) * Math.Log(1 - Chances[size]))),
                ];
                double highest = logs.Max();
                return (Array.ConvertAll(logs, log => Math.Exp(log - highest)), entry.Value);
            }),
        ];
        Array.Fill(_rates, 1);
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            double[] found = [.. Enumerable.Repeat(PriorOutcomes, Sizes)];
            foreach ((double[] likelihoods, int times) in seen)
            {
                double total = Greedy.Expectation(likelihoods, _rates);
                for (int size = 0; size < Sizes; size++)
                {
                    found[size] += times * likelihoods[size] * _rates[size] / total;
                }
            }

            for (int size = 0; size < Sizes; size++)
            {
                _rates[size] = found[size] / exposures[size];
            }
        }
    }
}
