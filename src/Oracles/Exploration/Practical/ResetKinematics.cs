using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>
/// EPCR's kinematics from one pool of resets for each step: label (i, a) says that x′ came from test observation i and
/// action a, so its mean is w(x′; i, a), the share of the ways into x′ that this pair has.
/// </summary>
internal sealed class ResetKinematics<T>(IOneContextRegression<T> oracle, Sampler<T> sampler) : IKinematics<T>
{
    // Labels are stored densely, so a draw's resets stop at this many entries in all, or at enough for each label.
    private const int MostEntries = 1 << 22;
    private const int EnoughPerLabel = 30;

    // Test observations are chosen from this many times as many, so that rare clusters get theirs.
    private const int Oversampling = 3;

    private readonly Dictionary<int, List<(int Label, T Next)>> _pools = [];

    public int Share(int queries, int tests)
    {
        long labels = (long)tests * sampler.ActionCount;
        return (int)
            Math.Min(queries * 2L / 5, Math.Max(MostEntries / labels, EnoughPerLabel * labels) + ((long)Oversampling * tests));
    }

    public void Draw(Frontier<T> frontier, int queries, int tests, OracleContext context)
    {
        int episodes = Math.Min(Oversampling * tests, queries / 5),
            actions = sampler.ActionCount;
        if (episodes == 0)
        {
            return;
        }

        using var seen = new TestObservations<T>(
            sampler,
            frontier.RollIns(episodes, [], null, context),
            frontier.Step,
            context.Split("tests")
        );
        int[] chosen = frontier.Spread(
            seen.Observations,
            Math.Min(tests, (queries / (2 * actions)) + 1),
            context.Split("choice")
        );
        int[] labels = [.. Enumerable.Range(0, queries - episodes).Select(reset => reset % (chosen.Length * actions))];
        context.Seed.Split("order").CreateStream().Shuffle(labels);
        T[] next = seen.Reset(
            Array.ConvertAll(labels, label => (chosen[label / actions] * actions) + (label % actions)),
            context.Split("resets")
        );

        List<(int Label, T Next)> pool = _pools.TryGetValue(frontier.Step, out var known) ? known : _pools[frontier.Step] = [];
        int used = pool.Count == 0 ? 0 : pool.Max(reset => reset.Label) + 1;
        pool.AddRange(labels.Select((label, reset) => (used + label, next[reset])));
    }

    public IJointPredictor<T> Estimate(Frontier<T> frontier, TransitionPool<T> pool, int tests, OracleContext context)
    {
        List<(int Label, T Next)> resets = _pools[frontier.Step];
        T[] contexts = [.. resets.Select(reset => reset.Next)];

        // Later draws bring new test observations. Past a limit they share labels: a sum of w's is still a signature.
        int count = Math.Min(resets.Max(reset => reset.Label) + 1, 2 * tests * sampler.ActionCount);
        double[][] labels = [.. Enumerable.Range(0, count).Select(_ => new double[contexts.Length])];
        for (int reset = 0; reset < contexts.Length; reset++)
        {
            labels[resets[reset].Label % count][reset] = 1;
        }

        return JointFit.CheckOutputs(
            oracle.FitJointly([.. labels.Select(column => new OneContextData<T>(contexts, column))], context),
            count
        );
    }
}
