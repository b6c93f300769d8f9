using CsCheck;
using Oracles.Exploration;
using Oracles.Regression;
using Oracles.Simulation;

namespace Oracles.Tests.Exploration;

/// <summary>A run is right, or says why it is not.</summary>
public sealed class WarningTests
{
    [Theory]
    [InlineData("sea-9028", 28, 2041, true, null)]
    [InlineData("sea-9064", 12, 616, false, WarningKind.TooFewEpisodes)]
    [InlineData("river-9063", 8, 212, false, WarningKind.TooFewEpisodes)]
    [InlineData("random-9262", 11, 3430, false, WarningKind.TooFewEpisodes)]
    [InlineData("maze-9215", 12, 1448, true, WarningKind.TooFewEpisodes)]
    [InlineData("maze-9169", 8, 18612, true, WarningKind.StateBoundTooLow)]
    [InlineData("maze-9188", 8, 1960, true, WarningKind.StateBoundTooLow)]
    public void A_case_that_release_1_failed_in_silence_is_solved_or_named(
        string name,
        int states,
        int budget,
        bool resets,
        WarningKind? cause
    )
    {
        BlockMdp<RealVector> mdp = ModelFile.Load(Path.Combine(AppContext.BaseDirectory, "Cases", name + ".json"));
        ExplorationResult<RealVector> result = Cases.Explore(mdp, budget, long.Parse(name[^4..], provider: null), resets, states);

        double gap = result.Gap(mdp);
        gap.Should().BeLessThanOrEqualTo(Math.Max(0.05, result.GapBound + 0.01), "judging a cover has sampling error too");
        if (gap > 0.05 || cause == WarningKind.StateBoundTooLow)
        {
            result.WarningDetails.Select(warning => (WarningKind?)warning.Kind).Should().Contain(cause);
        }
    }

    [Theory]
    [InlineData(0.001, false)]
    [InlineData(0.2, true)]
    public void A_state_beyond_the_bound_is_named_unless_it_can_hardly_be_reached(double chance, bool isNamed)
    {
        double[][] rows =
        [
            [1, 0, 0],
            [0, 1, 0],
            [1 - chance, 0, chance],
        ];
        var mdp = new BlockMdp<RealVector>(
            new(
                2,
                [1, 0, 0],
                [
                    [rows, rows, rows],
                ]
            ),
            Emission.OneHot(3)
        );

        ExplorationResult<RealVector> result = new Pce<RealVector>(new LinearDecoderRegression()).Explore(
            mdp,
            new() { States = 2, Episodes = 100_000 },
            new() { Epsilon = 0.004, Delta = 1e-12 }
        );

        result.WarningDetails.Any(warning => warning.Kind == WarningKind.StateBoundTooLow).Should().Be(isNamed);
    }

    [Fact]
    public void A_bound_that_only_a_few_draws_put_over_epsilon_gives_no_warning()
    {
        // From 32 draws it is 0.052.
        (ExplorationResult<RealVector> result, double gap) = RandomRun.Draw(641).Explore();

        result.Warnings.Should().BeEmpty();
        gap.Should().BeLessThan(result.GapBound);
    }

    [Fact]
    public void Random_runs_are_within_their_bounds_or_near_them()
    {
        (ExplorationResult<RealVector> Result, double Gap)[] runs =
        [
            .. Enumerable
                .Range(5000, 200)
                .Select(RandomRun.Draw)
                .Where(run => run.Budget < 3000)
                .Take(40)
                .Select(run => run.Explore()),
        ];

        // At δ = 0.1, ten or more of forty are over their bounds once in 200 times.
        runs.Count(run => run.Gap > run.Result.GapBound + 1e-6).Should().BeLessThan(10);
        runs.Should().NotContain(run => run.Gap > 0.1 && run.Result.Warnings.Count == 0);
        runs.Should().Contain(run => run.Gap > 0.1).And.Contain(run => run.Result.Warnings.Count == 0);
        runs.Should().OnlyContain(run => run.Result.GapBound <= 0.05 || run.Result.Warnings.Count > 0);
    }

    [Theory]
    [InlineData("random", 600)]
    [InlineData("lock-distractors", 300)]
    public void A_starved_run_asks_for_episodes(string name, int budget)
    {
        BlockMdp<RealVector> mdp = Cases.Load(name);
        ExplorationResult<RealVector> result = Cases.Explore(mdp, budget);

        result.Gap(mdp).Should().BeInRange(0.05, result.GapBound);
        result
            .WarningDetails.Should()
            .Contain(warning => warning.Kind == WarningKind.TooFewEpisodes)
            .Which.Message.Should()
            .Contain("more episodes");
    }

    [Theory]
    [InlineData("random", 40_000, 3, 8)]
    [InlineData("tiny", 3000, 1, 3)]
    public void A_bound_that_is_too_low_is_named_and_no_episodes_are_advised(string name, int budget, int states, int truth)
    {
        BlockMdp<RealVector> mdp = Cases.Load(name);
        ExplorationResult<RealVector> result = Cases.Explore(mdp, budget, states: states);

        result.Gap(mdp).Should().BeInRange(0.05, result.GapBound + 0.01);
        result
            .WarningDetails.Should()
            .ContainSingle()
            .Which.Should()
            .BeEquivalentTo(new { Kind = WarningKind.StateBoundTooLow, Figure = truth });
        result.Warnings.Should().NotContainMatch("*episodes*");
    }

    [Fact]
    public void An_oracle_that_merges_two_states_is_blamed()
    {
        // States 1 and 2 are entered by different actions, and action 1 leads elsewhere from each.
        var mdp = new BlockMdp<int>(
            new(
                3,
                [1, 0, 0],
                [
                    [
                        [0, 1, 0],
                        [0, 0, 1],
                    ],
                    [
                        [1, 0, 0],
                        [0, 1, 0],
                    ],
                    [
                        [1, 0, 0],
                        [1, 0, 0],
                    ],
                ]
            ),
            Cases.Visible
        );
        ExplorationResult<int> result = new Pce<int>(new FiniteClassRegression<int>(2, [state => Math.Min(1, state)])).Explore(
            mdp,
            new() { Episodes = 3000 },
            new()
        );

        result.WarningDetails.Should().Contain(warning => warning.Kind == WarningKind.ConfusedStates && warning.Step == 2);
        result.Warnings.Should().NotContainMatch("*more episodes*");
    }

    [Fact]
    public void Resets_show_merged_states_that_are_entered_alike()
    {
        BlockMdp<int> mdp = CombinationLock.Create(3, 0, Cases.Visible);
        ExplorationResult<int> result = new Pcr<int>(new FiniteClassRegression<int>(2, [state => state / 2])).Explore(
            mdp,
            new() { Episodes = 10_000 },
            new()
        );

        result.Gap(mdp).Should().BeInRange(0.25, result.GapBound);
        result.WarningDetails.Should().Contain(warning => warning.Kind == WarningKind.ConfusedStates);
    }

    [Fact]
    public void An_oracle_that_sees_nothing_says_so()
    {
        BlockMdp<RealVector> mdp = CombinationLock.Create(
            3,
            0,
            new Xor(signs: 4).WithDistractors(4).WithNoise(0.1).WithRotation(0)
        );
        ExplorationResult<RealVector> result = Cases.Explore(mdp, 3000);

        result.Gap(mdp).Should().BeGreaterThan(0.05);
        result.GapBound.Should().Be(1);
        result.WarningDetails.Should().Contain(warning => warning.Kind == WarningKind.NoSignal);
    }

    [Fact]
    public void States_that_are_two_opposite_blobs_each_are_decoded() =>
        Gen.Long.Check(
            seed =>
            {
                var opposite = Emission.From(
                    (_, state, random) =>
                    {
                        float[] values = new float[3];
                        values[state] = (2 * random.Next(2)) - 1;
                        random.AddGaussian(values, 0.1f);
                        return new RealVector(values);
                    }
                );
                BlockMdp<RealVector> mdp = CombinationLock.Create(8, seed, opposite);
                Cases.Explore(mdp, 30_000, seed).Gap(mdp).Should().BeLessThanOrEqualTo(0.05);
            },
            cases: 3
        );

    [Theory]
    [InlineData(false, 4000, 0)]
    [InlineData(false, 4000, 3)]
    [InlineData(false, 10_000, 4)]
    [InlineData(true, null, 0)]
    public void A_continuous_environment_ends_and_is_said_to_be_no_Block_MDP(bool tabular, int? budget, int seed)
    {
        // The hard seeds of twelve: at 0 and 3 the growth shows only since the last round, and at 4 the slices look sound.
        ITwoContextRegression<RealVector> oracle = tabular ? new TabularRegression<RealVector>() : new LinearDecoderRegression();
        ExplorationResult<RealVector> result = new Pce<RealVector>(oracle).Explore(
            new Pendulum(),
            new() { Episodes = budget },
            new() { Seed = seed }
        );

        result.Cost.Queries.Should().BeLessThanOrEqualTo(budget ?? 4000);
        result.WarningDetails.Should().ContainSingle().Which.Kind.Should().Be(WarningKind.NotBlockMdp);
        result.GapBound.Should().Be(1);
        result.Warnings[0].Should().Contain("does not look like a Block MDP");
    }

    [Theory]
    [InlineData(325)]
    [InlineData(350)]
    public void States_that_a_starved_run_finds_late_are_not_taken_for_slices(int number)
    {
        // With no bound, a step goes from one cluster of some 35 visits to all of its 12 or 8 states.
        (ExplorationResult<RealVector> result, _) = RandomRun.Draw(number).Explore();

        result.WarningDetails.Should().ContainSingle().Which.Kind.Should().Be(WarningKind.TooFewEpisodes);
    }

    [Fact]
    public void An_environment_that_changes_at_the_end_is_noticed()
    {
        int played = 0;
        var drifting = new Scripted<int>(2, 2, (step, action, _) => step == 1 ? 0 * played++ : action ^ (played > 1550 ? 1 : 0));
        var request = new ExplorationRequest { Episodes = 1582 };

        // A tolerance this small takes the whole budget, so only the last 32 episodes are changed.
        ExplorationResult<int> result = new Pce<int>(new TabularRegression<int>()).Explore(
            drifting,
            request,
            new() { Epsilon = 0.001 }
        );

        result.WarningDetails.Should().Contain(warning => warning.Kind == WarningKind.NotRepeatable);
    }

    [Fact]
    public void A_smaller_delta_gives_a_wider_bound()
    {
        BlockMdp<RealVector> mdp = Cases.Load("frozen-lake");
        double Bound(double delta) =>
            new Pce<RealVector>(new LinearDecoderRegression())
                .Explore(mdp, new() { Episodes = 2000 }, new() { Delta = delta })
                .GapBound;

        Bound(1e-6).Should().BeGreaterThan(1.2 * Bound(0.4));
    }

    private sealed class Pendulum : IEpisodicEnvironment<RealVector>
    {
        public int Horizon => 4;

        public int ActionCount => 3;

        public IEpisode<RealVector> Start(RandomStream random) => new Swing(random.NextSingle(), 0.2f * random.NextSingle());

        private sealed class Swing(float angle, float speed) : IEpisode<RealVector>
        {
            public RealVector Observation => new(angle, speed);

            public void Step(int action) => angle += speed += (0.3f * (action - 1)) - (0.2f * MathF.Sin(3 * angle));
        }
    }
}
