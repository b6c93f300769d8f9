using Oracles.Numerics;
using Oracles.Planning;
using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>
/// Says which of a step's new visits may be <em>spared</em>: counted, but kept without their observations. Those are the
/// recognised ones, once the pool holds more like them than a fit would take.
/// </summary>
/// <param name="model">The counts so far.</param>
/// <param name="step">The step.</param>
/// <param name="examples">For each cluster that has enough samples, a recognised one.</param>
internal sealed class Sparing<T>(ClusterModel<T> model, int step, int?[] examples)
{
    private const int OfWay = 2 * FitSample.OfRecognisedWay;
    private const int OfCluster = 2 * FitSample.OfCluster;

    // A pair with several likely outcomes may be of two states, and its samples must show whether they look different. With 8,
    // five more of 200 tuning runs of `encodings` warned for nothing.
    private const int OfSplitPair = 32;

    // Cells that touch at so many of the steps are taken to touch at all. Later fits would divide them, and lose their visits.
    // Checked on the overlapping tuning runs of the `honesty` benchmark.
    private const double MostWavering = 0.15;

    private readonly bool[] _hasEnough = step < model.Horizon ? HaveEnough(model, step, examples) : [];

    /// <summary>One for each step from 0, or null where every visit must keep its observation.</summary>
    public static Sparing<T>?[] Of(ClusterModel<T> model, OracleContext context)
    {
        int wavering = Enumerable.Range(1, model.Horizon).Count(step => model[step].HasWavered);
        return Workers.Map(model.Horizon + 1, context, step =>
            step == 0 || wavering > MostWavering * model.Horizon ? null : Of(model, step)
        );
    }

    private static Sparing<T>? Of(ClusterModel<T> model, int step)
    {
        Clustering<T> clustering = model[step];
        ReadOnlySpan<int> samples = model.Pool[step].Samples;
        if (clustering.HasUnions || clustering.HasWavered || samples.Length < FitSample.Least)
        {
            return null;
        }

        // From the newest back, and only until each cluster that may be spared has one.
        bool[] lacks = [.. clustering.Sizes.Select((size, cluster) => size >= OfCluster && clustering.IsDistinct(cluster))];
        int?[] examples = new int?[clustering.Count];
        for (int sample = samples.Length - 1, lacking = lacks.AsSpan().Count(true); sample >= 0 && lacking > 0; sample--)
        {
            if (clustering.Of[samples[sample]] is var cluster && lacks[cluster] && clustering.Recognises(samples[sample]))
            {
                examples[cluster] = sample;
                lacks[cluster] = false;
                lacking--;
            }
        }

        return Array.Exists(examples, example => example is not null) ? new(model, step, examples) : null;
    }

    /// <summary>A sample that a recognised visit is like; null if its own observation is needed.</summary>
    /// <param name="pairIn">The pair that led to it; <see cref="Origins.None"/> if that is not kept.</param>
    /// <param name="cluster">Its cluster.</param>
    /// <param name="pairOut">The pair that it tries; the same.</param>
    public int? Like(int pairIn, int cluster, int pairOut) =>
        (pairIn == Origins.None || model.Counts[step - 1].Arrivals(pairIn, cluster) >= OfWay)
        && (pairOut == Origins.None || _hasEnough[pairOut])
            ? examples[cluster]
            : null;

    // For each pair out of the step. A cluster whose example has come before, exactly, has no more to show.
    private static bool[] HaveEnough(ClusterModel<T> model, int step, int?[] examples)
    {
        TransitionCounts counts = model.Counts[step];
        bool Repeats(int? example) => example is int sample && model.Pool.Holds(model.Pool[step].Observations[sample], out _);
        bool[] repeats = Array.ConvertAll(examples, Repeats);
        bool HasMainOutcome(int pair) => counts.Likeliest(pair).Count > (1 - TransitionCounts.LikelyChance) * counts.Tries[pair];
        int Needed(int pair) => repeats[pair / counts.Actions] || HasMainOutcome(pair) ? OfWay : OfSplitPair;
        return [.. counts.Tries.Select((tries, pair) => tries >= Needed(pair))];
    }
}
