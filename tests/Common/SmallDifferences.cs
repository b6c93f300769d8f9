using Oracles.Simulation;

namespace Oracles.Tests;

/// <summary>Models in which little is at stake in any one pair, and much in all together.</summary>
internal static class SmallDifferences
{
    /// <summary>Two live states that are entered alike. In each, all actions but one leak 0.08 into a dead state.</summary>
    public static HiddenModel Leak(int horizon, Seed seed)
    {
        RandomStream random = seed.Split("leak").CreateStream();
        double[][] Rows(int right) =>
            [.. Enumerable.Range(0, 3).Select(action => action == right ? [0.5, 0.5, 0] : new[] { 0.46, 0.46, 0.08 })];
        double[][][] Table(int step) =>
            [
                Rows(random.Next(3)),
                Rows(random.Next(3)),
                [
                    [0, 0, 1],
                    [0, 0, 1],
                    [0, 0, 1],
                ],
            ];
        return new(horizon, [0.5, 0.5, 0], [.. Enumerable.Range(1, horizon - 1).Select(Table)]);
    }

    /// <summary>Equally likely locks: six actions, five steps, and one goal for all.</summary>
    /// <param name="locks">Their number.</param>
    /// <param name="seed">Decides the right actions.</param>
    /// <param name="before">The steps of one lock for all that come first. With none, the many locks are the starts.</param>
    public static HiddenModel ManyLocks(int locks, Seed seed, int before = 0)
    {
        RandomStream random = seed.Split("locks").CreateStream();
        double[] To(int next) => [.. Enumerable.Range(0, locks + 1).Select(state => state == next ? 1.0 : 0)];
        double[] any = [.. Enumerable.Repeat(1.0 / locks, locks), 0];
        double[] After(int step, int state) => step == 0 ? any : To(step == 5 ? 0 : state);
        double[][] Rows(double[] next, int right) =>
            [.. Enumerable.Range(0, 6).Select(action => action == right ? next : To(locks))];
        double[][][] Table(int step) =>
            [.. Enumerable.Range(0, locks).Select(state => Rows(After(step, state), random.Next(6))), Rows(To(locks), 0)];
        return new(before + 6, before == 0 ? any : To(0), [.. Enumerable.Range(1 - before, before + 5).Select(Table)]);
    }
}
