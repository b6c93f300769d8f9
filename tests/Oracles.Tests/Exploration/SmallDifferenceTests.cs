using Oracles.Exploration;
using Oracles.Regression;
using Oracles.Simulation;

namespace Oracles.Tests.Exploration;

/// <summary>Losses that are small at one step or in one state, and add up.</summary>
public sealed class SmallDifferenceTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void States_that_differ_by_under_twice_the_tolerance_at_each_step_are_parted(bool ppe)
    {
        var mdp = new BlockMdp<RealVector>(SmallDifferences.Leak(8, 0), Emission.OneHot(3).WithDistractors(6).WithNoise(0.1));
        var oracle = new LinearDecoderRegression(3);
        IRewardFreeRL<RealVector> explorer = ppe ? new Ppe<RealVector>(oracle) : new Pce<RealVector>(oracle);

        explorer.Explore(mdp, new() { States = 3, Episodes = 20_000 }, new()).Gap(mdp).Should().BeLessThanOrEqualTo(0.05);
    }

    [Fact]
    public void A_late_fit_that_joins_two_of_many_states_is_refused()
    {
        // Each of 64 actions leads to a state of its own. Joining two loses half a percent of what the clusters explain.
        double[][] rows =
        [
            .. Enumerable
                .Range(0, 64)
                .Select(action => Enumerable.Range(0, 64).Select(state => state == action ? 1.0 : 0).ToArray()),
        ];
        var mdp = new BlockMdp<int>(
            new(
                2,
                rows[0],
                [
                    [.. Enumerable.Repeat(rows, 64)],
                ]
            ),
            Cases.Visible
        );

        ExplorationResult<int> result = new Pcr<int>(new Tiring()).Explore(mdp, new() { States = 64, Episodes = 8000 }, new());

        result.Gap(mdp).Should().Be(0);
    }

    [Fact]
    public void A_lock_with_seven_tries_for_each_pair_seldom_warns()
    {
        // 18 wrong actions at each of 39 steps. None of 40 seeds warns; with uneven tries and rough right actions 31 do.
        int warned = Enumerable
            .Range(0, 5)
            .Count(seed => Cases.Explore(CombinationLock.Create(40, seed), 4700, seed).Warnings.Count > 0);

        warned.Should().BeLessThanOrEqualTo(1);
    }

    // Its cells are the states, until a fit has had many samples. From then on it takes state 37 for 36.
    private sealed class Tiring : IOneContextRegression<int>
    {
        private bool _isTired;

        public IPredictor<int> Fit(OneContextData<int> data, OracleContext context) => throw new NotSupportedException();

        public IJointPredictor<int> FitJointly(IReadOnlyList<OneContextData<int>> datasets, OracleContext context) =>
            new Known(datasets.Count, _isTired |= datasets[0].Count > 3000);

        private sealed record Known(int Outputs, bool Joins) : IJointPredictor<int>, ICellDecoder<int>
        {
            public int Cells => 64;

            public void Predict(ReadOnlySpan<int> contexts, Span<double> predictions) => predictions.Clear();

            public void Decode(ReadOnlySpan<int> contexts, Span<int> cells) => contexts.Replace(cells, 37, Joins ? 36 : 37);
        }
    }
}
