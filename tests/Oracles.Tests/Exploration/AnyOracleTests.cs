using CsCheck;
using Oracles.Exploration;
using Oracles.Metering;
using Oracles.Regression;
using Oracles.Simulation;
using Oracles.Testing;

namespace Oracles.Tests.Exploration;

public sealed class AnyOracleTests
{
    [Theory]
    [InlineData("ridge", true)]
    [InlineData("tree", false)]
    public void A_learner_with_only_Fit_covers_the_ring_on_few_predictions(string name, bool resets)
    {
        var ring = new BlockMdp<RealVector>(Cases.Load("ring-overlap").Model, Emission.OneHot(10).WithNoise(0.1));
        (var meter, var learner) = (new CostMeter(), PlainLearner.Named(name));
        IResetRewardFreeRL<RealVector> explorer = resets
            ? new Pcr<RealVector>(meter.OneContext(name, learner))
            : new Pce<RealVector>(meter.TwoContext(name, learner));

        ExplorationResult<RealVector> result = explorer.Explore(ring, new() { States = 10, Episodes = 20_000 }, new());

        meter.PredictionsOf(name).Should().BeInRange(1, 10_000_000);
        result.Gap(ring).Should().BeLessThanOrEqualTo(0.06);
    }

    [Theory]
    [InlineData("first")]
    [InlineData("random")]
    public void It_does_not_matter_which_half_of_its_samples_an_oracle_reads(string half) =>
        Gen.Long.Check(
            seed =>
            {
                BlockMdp<RealVector> mdp = CombinationLock.Create(10, seed);
                var explorer = new Pce<RealVector>(new HalfReader(half));
                explorer
                    .Explore(mdp, new() { States = 3, Episodes = 3000 }, new() { Seed = seed })
                    .Gap(mdp)
                    .Should()
                    .BeLessThan(0.05);
            },
            cases: 6
        );

    [Fact]
    public void Resets_part_noisy_states_that_swap_two_actions_for_a_plain_learner()
    {
        // Both states are equally likely under any action, so only the few resets tell them apart.
        double[] left = [0.95, 0.05],
            right = [0.05, 0.95];
        var mdp = new BlockMdp<RealVector>(
            new(
                4,
                [0.5, 0.5],
                [
                    [
                        [left, right],
                        [right, left],
                    ],
                ]
            ),
            Emission.OneHot(2).WithNoise(0.1)
        );

        ExplorationResult<RealVector> result = new Pcr<RealVector>(PlainLearner.Named("ridge")).Explore(
            mdp,
            new() { States = 2, Episodes = 10_000 },
            new()
        );

        result.Gap(mdp).Should().BeLessThan(0.01);
        result.Warnings.Should().BeEmpty();
    }

    [Fact]
    public void A_table_over_a_type_without_value_equality_is_named()
    {
        var emission = Emission.From((_, state, _) => new List<int> { state });
        BlockMdp<List<int>> mdp = CombinationLock.Create(5, 0, emission);

        ExplorationResult<List<int>> result = new Pce<List<int>>(new TabularRegression<List<int>>()).Explore(
            mdp,
            new() { States = 3, Episodes = 3000 },
            new()
        );

        result.Warnings.Should().ContainSingle().Which.Should().Contain("compare by value").And.NotContain("more episodes");
    }

    [Fact]
    public void A_sound_oracle_is_good_enough_to_explore_with()
    {
        VectorEmission emission = Emission.OneHot(4).WithNoise(0.1);

        ContractCheck.ForPce(new LinearDecoderRegression(4), emission, 4).Failures.Should().BeEmpty();
        ContractCheck.ForPcr(PlainLearner.Named("ridge"), emission, 4).Failures.Should().BeEmpty();
        ContractCheck.ForPpe(new LinearDecoderRegression(4), emission, 4).Failures.Should().BeEmpty();
    }

    [Fact]
    public void An_oracle_can_regress_well_enough_and_still_not_explore()
    {
        // It takes two states of eight for one, which costs a squared error of at most (0.8 / 2)² / 4 = 0.04.
        var merging = new FiniteClassRegression<int>(8, [state => Math.Max(state, 1)]);
        var options = new CheckOptions
        {
            Context = new() { Epsilon = 0.05 },
            Samples = 5000,
            Trials = 10,
        };

        ContractCheck.OneContext(merging, Problems.OneContext(Cases.Visible, 8, 0), options).Failures.Should().BeEmpty();
        ContractCheck.ForPcr(merging, Cases.Visible, 8).Failures.Should().Contain(failure => failure.Check == "accuracy");
    }

    private sealed class HalfReader(string half) : ITwoContextRegression<RealVector>
    {
        private readonly LinearDecoderRegression _inner = new(3);

        public IPairPredictor<RealVector> Fit(TwoContextData<RealVector> data, OracleContext context) =>
            _inner.Fit(Half(data, context), context);

        public IJointPairPredictor<RealVector> FitJointly(
            IReadOnlyList<TwoContextData<RealVector>> datasets,
            OracleContext context
        ) => _inner.FitJointly([.. datasets.Select(data => Half(data, context))], context);

        private TwoContextData<RealVector> Half(TwoContextData<RealVector> data, OracleContext context)
        {
            int[] order = [.. Enumerable.Range(0, data.Count)];
            if (half == "random")
            {
                context.Seed.Split("half").CreateStream().Shuffle(order);
            }

            int[] read = order[..((data.Count + 1) / 2)];
            TValue[] Pick<TValue>(ReadOnlyMemory<TValue> values) => Array.ConvertAll(read, index => values.Span[index]);
            return new(Pick(data.First), Pick(data.Second), Pick(data.Labels));
        }
    }
}
