using System.Numerics.Tensors;

namespace Oracles.Testing;

/// <summary>One observation, by its text and by its coordinates if it has any, and the reward that came with it.</summary>
internal sealed record Sight(string Contents, double[]? Numbers, double Reward);

/// <summary>What followed a saved observation: in its own episode, and under the same actions after a reset.</summary>
internal sealed record Fork(Sight Saved, Sight[] Original, Sight[] AfterReset);

/// <summary>
/// Tests whether resets go on as their episodes did, however noisy both are. It is a kernel two-sample test: if they do, then
/// swapping the two futures of any forks leaves the statistic's distribution as it is.
/// </summary>
internal static class SameFutureTest
{
    // A sound environment fails once in this many checks.
    private const int Swaps = 10_000;

    /// <summary>Whether the futures differ. The forks of a group were saved at one step, and took the same actions.</summary>
    public static bool Differ(IEnumerable<Fork[]> groups, RandomStream random)
    {
        double[][][] terms = [.. groups.Select(Terms)];
        double observed = Statistic(terms, () => 1);
        return Enumerable.Range(1, Swaps - 1).All(_ => Statistic(terms, () => (2 * random.Next(2)) - 1) < observed);
    }

    private static double Statistic(double[][][] terms, Func<int> drawSign) =>
        terms.Sum(group =>
        {
            double[] signs = Array.ConvertAll(group, _ => (double)drawSign());
            return group.Select((row, i) => signs[i] * TensorPrimitives.Dot(row, signs.AsSpan(0, row.Length))).Sum();
        });

    // For each pair of forks, how much more alike their futures are within a side than across, weighted up if they began alike.
    private static double[][] Terms(Fork[] forks)
    {
        Func<Sight, Sight, double> starts = Likeness([.. forks.Select(fork => fork.Saved)]);
        Sight[] At(int step) => [.. forks.SelectMany(fork => new[] { fork.Original[step], fork.AfterReset[step] })];
        Func<Sight, Sight, double>[] steps = [.. forks[0].Original.Select((_, step) => Likeness(At(step)))];
        double Alike(Sight[] left, Sight[] right) => steps.Select((likeness, step) => likeness(left[step], right[step])).Sum();
        double Term(Fork one, Fork other) =>
            (1 + starts(one.Saved, other.Saved))
            * (
                Alike(one.Original, other.Original)
                - Alike(one.Original, other.AfterReset)
                + (Alike(one.AfterReset, other.AfterReset) - Alike(one.AfterReset, other.Original))
            );

        return [.. forks.Select((one, index) => forks[..index].Select(other => Term(one, other)).ToArray())];
    }

    // A Gaussian kernel on the observation plus one on the reward, each as wide as the mean squared distance among the sights.
    private static Func<Sight, Sight, double> Likeness(Sight[] sights)
    {
        Func<Sight, Sight, double> Kernel(Func<Sight, Sight, double> distance)
        {
            double width = sights.Average(one => sights.Average(other => distance(one, other)));
            return (one, other) => width > 0 ? Math.Exp(-distance(one, other) / width) : 1;
        }

        Func<Sight, Sight, double> observations = Kernel(SquaredDistance);
        Func<Sight, Sight, double> rewards = Kernel((one, other) => Math.Pow(one.Reward - other.Reward, 2));
        return (one, other) => observations(one, other) + rewards(one, other);
    }

    private static double SquaredDistance(Sight one, Sight other) =>
        one.Numbers is { Length: > 0 } left && other.Numbers is { } right && left.Length == right.Length
            ? Math.Pow(TensorPrimitives.Distance(left, right), 2)
        : one.Contents == other.Contents ? 0
        : 1;
}
