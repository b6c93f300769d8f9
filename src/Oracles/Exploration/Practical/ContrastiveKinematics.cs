using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>
/// EPCE's kinematics from the pool: each transition is a real pair, and with another's x′ a fake one, so the label's mean
/// is f(x, x′; a) = P(x′ | x, a) / (P(x′ | x, a) + F(x′)), where F is the pool's distribution of x′.
/// </summary>
internal sealed class ContrastiveKinematics<T>(ITwoContextRegression<T> oracle, int actionCount) : IKinematics<T>
{
    public int Share(int queries, int tests) => 0;

    public void Draw(Frontier<T> frontier, int queries, int tests, OracleContext context)
    {
        // The pool is all that it needs.
    }

    public IJointPredictor<T> Estimate(Frontier<T> frontier, TransitionPool<T> pool, int tests, OracleContext context)
    {
        RandomStream random = context.Seed.Split("pairs").CreateStream();
        T[] others = [.. pool.To];
        random.Shuffle(others);
        TwoContextData<T>[] datasets = [.. pool.ByAction(actionCount).Select(samples => Contrast(pool, samples, others, random))];
        IJointPairPredictor<T> kinematics = oracle.FitJointly(datasets, context);
        int[] chosen = frontier.Spread(pool.From, tests, context.Split("tests"));
        return JointFit.CheckOutputs(
            kinematics.FixFirst([.. chosen.Select(sample => pool.From[sample])]),
            chosen.Length * actionCount
        );
    }

    private static TwoContextData<T> Contrast(TransitionPool<T> pool, int[] samples, T[] others, RandomStream random)
    {
        // The pool is ordered by roll-in, and an oracle may hold out its last samples.
        random.Shuffle(samples);
        (T[] first, T[] second, double[] labels) = (
            new T[2 * samples.Length],
            new T[2 * samples.Length],
            new double[2 * samples.Length]
        );
        for (int index = 0; index < labels.Length; index++)
        {
            (int sample, bool real) = (samples[index / 2], index % 2 == 0);
            (first[index], second[index], labels[index]) = (
                pool.From[sample],
                real ? pool.To[sample] : others[sample],
                real ? 1 : 0
            );
        }

        return new(first, second, labels);
    }
}
