using Oracles.Exploration;
using Oracles.Regression;
using Oracles.Simulation;

namespace Oracles.Tests.Exploration;

/// <summary>
/// A printed run's checkpoint is replayed draw for draw, so what it draws is promised. The digests are those of release 1.0.
/// </summary>
public sealed class PrintedDrawsTests
{
    [Theory]
    [InlineData(false, -8947847063562770690)]
    [InlineData(true, -7192812039666282141)]
    public void The_oracle_gets_the_samples_and_seeds_that_it_always_did(bool resets, long expected) =>
        Digest(resets).Should().Be(expected);

    private static long Digest(bool resets)
    {
        var mdp = new GeneralizedBlockMdp<int>(
            horizon: 3,
            stateCount: 6,
            actionCount: 2,
            random => random.Next(6),
            (_, state) => state,
            (_, state, action, random) => (state + action + random.Next(3)) % 6
        );
        var setting = new PrintedSetting
        {
            Samples = 40,
            TestObservations = 2,
            Candidates = 3,
            Rounds = 2,
            RewardWidth = 0.9,
        };
        var oracle = new Digesting();
        IResetRewardFreeRL<int> explorer = resets ? new Pcr<int>(oracle, setting) : new Pce<int>(oracle, setting);
        explorer.Explore(mdp, new() { States = 6 }, new());
        return oracle.Digest.Value;
    }

    private sealed class Digesting : IOneContextRegression<int>, ITwoContextRegression<int>
    {
        private readonly TabularRegression<int> _table = new();

        public Seed Digest { get; private set; }

        public IPredictor<int> Fit(OneContextData<int> data, OracleContext context)
        {
            Add(data.Contexts, data.Labels, context);
            return _table.Fit(data, context);
        }

        public IPairPredictor<int> Fit(TwoContextData<int> data, OracleContext context)
        {
            Add(data.First, data.Labels, context);
            Add(data.Second, data.Labels, context);
            return _table.Fit(data, context);
        }

        private void Add(ReadOnlyMemory<int> contexts, ReadOnlyMemory<double> labels, OracleContext context) =>
            Digest = contexts
                .ToArray()
                .Zip(labels.ToArray(), (state, label) => (2L * state) + (long)label)
                .Append(context.Seed.Value)
                .Aggregate(Digest, (digest, item) => digest.Split("item", item));
    }
}
