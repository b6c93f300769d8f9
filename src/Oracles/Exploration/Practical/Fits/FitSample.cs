using System.Runtime.InteropServices;
using Oracles.Planning;
using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>Chooses the visits that the oracle sees: every rare way whole, and enough of the common ones.</summary>
internal static class FitSample
{
    // Of each way where the decoder recognises the visit, of each cluster, and of each cell in it. These keep a blob's centre and
    // a table's entry.
    public const int OfRecognisedWay = 4;
    public const int OfCluster = 32;
    private const int OfCell = 4;

    // Where each cluster is a problem of its own. Trees with 40 samples in a leaf need over a thousand to part the lock's states.
    private const int OfTestedCluster = 2048;

    // Elsewhere the ways are all that tells states apart, so there are more, and a share of the pool that grows with it.
    private const int OfOtherWay = 64;
    private const int PoolShare = 4;
    private const int MostOfPool = 16_384;

    // With fewer, an oracle cannot measure the noise of long vectors.
    public const int Least = 384;

    // An oracle may copy its samples. The pool's share holds no more numbers than this, and where the whole pool does, each
    // way's quota shrinks in step, down to a quarter.
    private const double MostValues = 1 << 23;
    private const double LeastScale = 0.25;

    /// <summary>The most members of each of so many clusters that a test has use and room for.</summary>
    public static int MostTested<T>(ClusterModel<T> model, int clusters) =>
        (int)Math.Clamp(Room(model) / clusters, OfCluster, OfTestedCluster);

    /// <summary>The visits, in random order.</summary>
    public static int[] Of<T>(ClusterModel<T> model, int step, Ways<T> ways, bool byCluster, Seed seed)
    {
        Clustering<T> clustering = model[step];
        int[] order = Array.FindAll([.. model.Pool[step].Samples], visit => !model.Pool[step][visit].IsUnlinked);
        int[] ofCluster = new int[clustering.Count];
        int[] ofCell = new int[clustering.Names.Length];
        RandomStream random = seed.CreateStream();
        random.Shuffle(order);
        var taken = new Dictionary<(long Way, int Cluster), int>();
        var sample = new List<int>();
        double room = Room(model);
        double scale = Math.Clamp(room / order.Length, LeastScale, 1);
        double share = Math.Max(Least, Math.Min(order.Length / PoolShare, Math.Min(room, MostOfPool)));
        for (int place = 0; place < order.Length; place++)
        {
            int visit = order[place];
            Way way = ways[order[place]];
            int cluster = clustering.Of[visit];
            bool isRecognised = clustering.Recognises(visit);
            bool IsScarce(long kind) =>
                CollectionsMarshal.GetValueRefOrAddDefault(taken, (kind, isRecognised ? cluster : ~cluster), out _)++
                < (isRecognised ? OfRecognisedWay : scale * OfOtherWay);

            bool isScarceIn = way.In != Origins.None && IsScarce(way.In);
            bool isScarceOut = way.Action != Origins.None && IsScarce(~(((long)way.Action << 32) + way.Out));
            bool isScarceCell = ofCell[clustering.CellOf[visit]]++ < OfCell;
            bool isScarceCluster = ofCluster[cluster] < (byCluster ? OfTestedCluster : OfCluster);
            if (isScarceIn || isScarceOut || isScarceCell || isScarceCluster || place < (isRecognised ? Least : share))
            {
                ofCluster[cluster]++;
                sample.Add(visit);
            }
        }

        // Common ways were taken early and rare ones throughout, and an oracle must not be able to tell.
        random.Shuffle(CollectionsMarshal.AsSpan(sample));
        return [.. sample];
    }

    private static double Room<T>(ClusterModel<T> model) => MostValues / Math.Max(1, model.Pool.Dimension);
}
