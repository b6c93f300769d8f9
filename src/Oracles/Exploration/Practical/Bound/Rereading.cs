using Oracles.Numerics;
using Oracles.Planning;
using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>
/// Tests that the decoders still say of the samples what they said before. They do not if the oracle trains one model again for
/// each fit, if it normalises each batch by itself, or if a kept observation was written over. The counts and the policies are
/// then of different clusters.
/// </summary>
internal static class Rereading
{
    private const int MostSamples = 64;

    // Rounding may differ from one batch to another, and move a sample that lies on a boundary. Not tuned.
    private const double MostChanged = 0.05;

    /// <summary>The steps at which they do not.</summary>
    public static int[] StepsThatDiffer<T>(ClusterModel<T> model, OracleContext context)
    {
        bool[] differs = Workers.Map(model.Horizon, context, before => Differs(model[before + 1], model.Pool[before + 1]));
        return [.. Enumerable.Range(1, model.Horizon).Where(step => differs[step - 1])];
    }

    // A cluster at a time, since a mixed batch would be much like the one in which they were first read.
    private static bool Differs<T>(Clustering<T> clustering, StepPool<T> pool)
    {
        int count = Math.Min(MostSamples, pool.Samples.Length);
        int changed = Statistics
            .Spaced(count, pool.Samples.Length)
            .Select(sample => pool.Samples[sample])
            .GroupBy(visit => clustering.Of[visit], pool.ObservationOf)
            .Sum(members => Outside(clustering, members.Key, [.. members]));
        return changed > Math.Max(1, MostChanged * count);
    }

    private static int Outside<T>(Clustering<T> clustering, int cluster, T[] members)
    {
        int[] cells = new int[members.Length];
        clustering.Decode(members, cells, recognised: []);
        return cells.Count(cell => clustering.Names[cell] != cluster);
    }
}
