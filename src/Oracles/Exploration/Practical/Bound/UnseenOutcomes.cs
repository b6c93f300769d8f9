using System.Runtime.InteropServices;
using MathNet.Numerics.Distributions;
using Oracles.Planning;
using static Oracles.Exploration.OutcomeSizes;

namespace Oracles.Exploration;

/// <summary>
/// What the tried pairs may still hide, judged by what they have shown. Beside its likeliest outcome a pair has <em>lesser</em>
/// ones. Their <see cref="OutcomeSizes"/> are estimated from all pairs together, so a few tries settle a pair where no other has
/// surprised, and many are needed where others have.
/// </summary>
internal sealed class UnseenOutcomes
{
    // So many outcomes at the common rate are counted with a group's own. Checked on the tuning runs of `honesty` and `shapes`.
    private const double PriorInGroup = 1;

    private readonly double[] _rates;
    private readonly Dictionary<int, double[]> _expected;
    private readonly double[] _destinations = [1, 1, 1];

    // A draw that lands on a pair's likeliest cluster changes nothing, so it takes more draws than there are outcomes.
    private readonly double _drawsForEach;

    // How many times more a pair hides than the rates say, if it has shown no lesser outcome.
    private readonly double _ifCertain;

    public UnseenOutcomes(TransitionCounts[] model)
    {
        var lesser = new Dictionary<(int Count, int Tries), int>();
        int outcomes = 1;
        int onlyWays = 1;
        foreach (TransitionCounts counts in model)
        {
            int[] waysIn = new int[counts.NextClusters];
            Array.ForEach(counts.Table.Next, cluster => waysIn[cluster]++);
            outcomes += counts.Table.Next.Length;
            onlyWays += waysIn.AsSpan().Count(1);
            CountLesser(counts, waysIn, lesser);
        }

        IEnumerable<int> triesOfPairs = model.SelectMany(counts => counts.Tries);
        _rates = Rates(lesser, triesOfPairs);
        _expected = triesOfPairs.Distinct().ToDictionary(tries => tries, StillUnseen);
        _drawsForEach = _destinations.Sum() / (_destinations.Length + lesser.Values.Sum());
        _destinations = Array.ConvertAll(_destinations, count => count / _destinations.Sum());
        _ifCertain = Math.Max(1, Surprise(model));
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

    /// <summary>The expected number of <see cref="Draw"/>s for each pair of a step.</summary>
    public double[] Expected(TransitionCounts counts)
    {
        double[] expected = Scales(counts);
        for (int pair = 0; pair < expected.Length; pair++)
        {
            expected[pair] *= _drawsForEach * _expected[counts.Tries[pair]].Sum() * (counts[pair].Length == 1 ? _ifCertain : 1);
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

    private static ReadOnlySpan<int> Nearby(TransitionTable table, int pair) => table.NextFrom(pair / table.Actions);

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

    // Counts a step's lesser outcomes by how often they came, and adds them to the destinations.
    private void CountLesser(TransitionCounts counts, int[] waysIn, Dictionary<(int Count, int Tries), int> lesser)
    {
        for (int pair = 0; pair < counts.Tries.Length; pair++)
        {
            int likeliest = counts.Likeliest(pair).Next;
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

    // Chance keeps to some clusters, so each pair's rates are scaled by how many lesser outcomes its own has shown, against how
    // many were to be expected. A hub answers for its own.
    private double[] Scales(TransitionCounts counts)
    {
        double[] scales = new double[counts.Tries.Length];
        double all = _rates.Sum();
        for (int first = 0; first < scales.Length; first += counts.Actions)
        {
            double shown = PriorInGroup;
            double due = PriorInGroup;
            for (int pair = first; pair < first + counts.Actions; pair++)
            {
                shown += Hubs.IsHub(counts, pair) ? 0 : Math.Max(0, counts[pair].Length - 1);
                due += all - _expected[counts.Tries[pair]].Sum();
            }

            scales.AsSpan(first, counts.Actions).Fill(shown / due);
        }

        return scales;
    }

    // The rates take a pair's outcomes to come independently. But where every pair has two, one that has shown one must hide the
    // other. So, after Robbins, count the pairs that looked certain but for one try, against how many the rates would give.
    private double Surprise(TransitionCounts[] model)
    {
        double SeenOnce(int tries, double unseen, double chance) => unseen * (tries - 1) * chance / Math.Pow(1 - chance, 2);
        Dictionary<int, double> once = _expected.ToDictionary(
            each => each.Key,
            each => each.Value.Zip(Chances, (unseen, chance) => SeenOnce(each.Key, unseen, chance)).Sum()
        );
        double shown = PriorInGroup;
        double due = PriorInGroup;
        foreach (TransitionCounts counts in model)
        {
            double[] scales = Scales(counts);
            for (int pair = 0; pair < scales.Length; pair++)
            {
                shown += counts[pair] is [(_, 1), _] or [_, (_, 1)] ? 1 : 0;
                due += counts[pair].Length == 1 ? scales[pair] * once[counts.Tries[pair]] : 0;
            }
        }

        return shown / due;
    }

    // The outcomes of each size that a pair is expected to hide after so many tries.
    private double[] StillUnseen(int tries) => [.. _rates.Select((rate, size) => rate * Math.Pow(1 - Chances[size], tries))];
}
