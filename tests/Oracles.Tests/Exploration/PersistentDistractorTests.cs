using Oracles.Exploration;
using Oracles.Planning;
using Oracles.Regression;
using Oracles.Simulation;

namespace Oracles.Tests.Exploration;

public sealed class PersistentDistractorTests
{
    private static readonly HiddenModel Ring = GridWorld.Create("S..\n.#.\n...", 5, Emission.OneHot, slip: 0.2).Model;

    // Both states are entered half of the time, and each action leads where the other does in the other state.
    private static readonly HiddenModel Swap = new(
        3,
        [0.5, 0.5],
        [
            [
                [
                    [1, 0],
                    [0, 1],
                ],
                [
                    [0, 1],
                    [1, 0],
                ],
            ],
        ]
    );

    // One or two bits make blobs of their own, and a hundred hide the states. With one bit a run in fifty warns needlessly.
    [Theory]
    [InlineData(1, 4, 1)]
    [InlineData(2, 1, 0)]
    [InlineData(100, 1, 0)]
    public void PPE_solves_the_lock_and_finds_no_state_in_the_bits(int bits, int runs, int mostWarned)
    {
        int warned = 0;
        for (int seed = 0; seed < runs; seed++)
        {
            BlockMdp<RealVector> mdp = ExogenousLocks.Usual(5, bits, seed);

            ExplorationResult<RealVector> result = Explore(mdp, "PPE", 10_000, seed: seed);

            result.Gap(mdp).Should().BeLessThanOrEqualTo(0.05);
            result.Trace.As<RunTrace<RealVector>>().Model[3].Occupied.Should().Be(3);
            warned += Math.Sign(result.Warnings.Count);
        }

        warned.Should().BeLessThanOrEqualTo(mostWarned);
    }

    [Fact]
    public void PPE_handles_random_transitions_with_a_table_for_its_oracle()
    {
        var mdp = new BlockMdp<int>(
            Ring,
            Emission.Exogenous<int, int>(random => random.Next(3), (room, _) => room, (_, state, room, _) => (3 * state) + room)
        );

        ExplorationResult<int> result = new Ppe<int>(new TabularRegression<int>()).Explore(mdp, new() { States = 8 }, new());

        result.Gap(mdp).Should().BeLessThanOrEqualTo(0.05);
        result.Warnings.Should().BeEmpty();
        result.Trace.As<RunTrace<int>>().Model[5].Sizes.Count(size => size > 0).Should().Be(8);
    }

    // A policy for one value of a bit that never flips may give up on the other value, which is half of the episodes.
    [Theory]
    [InlineData("PCE")]
    [InlineData("PCR")]
    public void With_one_bit_the_others_reach_the_controlled_states_too(string method)
    {
        BlockMdp<RealVector> mdp = DeepSea.Create(6, 0, Emission.OneHot(6).WithDistractors(1, flip: 0));

        ExplorationResult<RealVector> result = Explore(mdp, method, 10_000, ExplorationRequest.AutoStates);

        result.Gap(mdp).Should().Be(0);
        result.Warnings.Should().BeEmpty();
    }

    [Theory]
    [InlineData("PCE")]
    [InlineData("PCR")]
    public void With_more_bits_than_the_episodes_can_cover_they_name_PPE(string method)
    {
        BlockMdp<RealVector> mdp = ExogenousLocks.Chain(5, 3, 0);

        ExplorationResult<RealVector> result = Explore(mdp, method, 1500, ExplorationRequest.AutoStates);

        result.WarningDetails[0].Kind.Should().Be(WarningKind.PersistentDistractors);
        result.Warnings[0].Should().Contain("a past that no action affects").And.Contain("Ppe");
        result.GapBound.Should().Be(1);
    }

    // The bound on states is right in both, and has no room for the bits.
    [Theory]
    [InlineData(518)]
    [InlineData(2342)]
    public void With_a_few_bits_they_spend_the_bound_on_the_controlled_states(int number)
    {
        (ExplorationResult<RealVector> result, double gap) = RandomRun.Draw(number).Explore();

        gap.Should().BeLessThanOrEqualTo(0.05);
        result.Warnings.Should().BeEmpty();
    }

    [Fact]
    public void Distractors_stay_known_when_only_the_first_steps_still_have_cells_of_them() =>
        RandomRun.Draw(103_161).Explore().Gap.Should().BeLessThanOrEqualTo(0.05);

    [Fact]
    public void A_hundred_locks_whose_actions_have_yet_to_be_tried_are_not_joined_for_distractors()
    {
        var mdp = new BlockMdp<RealVector>(SmallDifferences.ManyLocks(100, 0, before: 2), Emission.OneHot(101));

        // As PPE would go on, it draws all 60,000.
        Explore(mdp, "PCE", 60_000).Cost.Episodes.Should().BeLessThan(40_000);
    }

    [Fact]
    public void Two_states_that_only_seem_to_be_a_distractor_keep_their_policies()
    {
        // A hazard: each state predicts itself, and the actions hardly matter.
        RandomRun run = RandomRun.Draw(103_027, ModelShapes.Names, ModelShapes.Of);

        run.Explore().Gap.Should().BeLessThanOrEqualTo(0.05);
    }

    [Fact]
    public void Clusters_that_are_all_slices_of_the_distractors_are_not_vouched_for()
    {
        // A river under 30 bits. PCE's clusters follow the bits alone, and behave as a Markov chain.
        (ExplorationResult<RealVector> result, double gap) = RandomRun.Draw(1172).Explore();

        (gap <= 0.05 || result.WarningDetails.Any(warning => warning.Kind == WarningKind.PersistentDistractors))
            .Should()
            .BeTrue();
    }

    // In 1213 the clusters are three bits and nothing else. In 299 the bound makes it join cells, and the bits decide which.
    [Theory]
    [InlineData(1213)]
    [InlineData(299)]
    public void Distinct_clusters_that_hide_the_states_are_not_vouched_for(int number)
    {
        (ExplorationResult<RealVector> result, double gap) = RandomRun.Draw(number, ModelShapes.Names, ModelShapes.Of).Explore();

        (gap <= 0.05 || result.WarningDetails.Any(warning => warning.Kind == WarningKind.PersistentDistractors))
            .Should()
            .BeTrue();
    }

    [Fact]
    public void Controlled_states_that_are_in_pieces_are_not_vouched_for()
    {
        // Every state is a start and every action a permutation, so five bits that never flip pass for 32 separate models.
        (ExplorationResult<RealVector> result, double gap) = RandomRun.Draw(246, ModelShapes.Names, ModelShapes.Of).Explore();

        (gap <= 0.05 || result.Warnings.Count > 0).Should().BeTrue();
    }

    [Fact]
    public void More_episodes_are_not_advised_where_only_the_distractors_are_in_doubt()
    {
        // A fair bit persists, and each action has led to its own state two hundred times under each of its values.
        ClusterModel<int> model = Pooled.Model(Enumerable.Range(0, 800).Select(index => (index % 2, index / 2 % 2, index % 4)));
        Pooled.Decode(model, 1, new Pooled.Cells(2, state => state));
        Pooled.Decode(model, 2, new Pooled.Cells(4, state => state));
        model.IsControlled = true;
        var noticed = new Persistence([[0], [0, 0], [0, 0, 0, 0]], 1, 1, IsWeak: false);
        Doubt doubt = Doubt.Of(model, new());
        var last = new Assessment<int>(model, doubt, noticed, null, false, null, [], new());

        Findings<int> findings = Pooled.Findings(last, copies: CopyLoss.Of(model, doubt.Reach, null, null, null));
        var diagnosis = new Diagnosis<int>(findings, null, 0.05)
        {
            IsPpe = false,
            Limit = RunLimit.Episodes,
            HasTriedEnough = true,
        };

        diagnosis.Warnings().Select(warning => warning.Kind).Should().Equal(WarningKind.PersistentDistractors);
        findings.GapBound.Should().Be(1);
    }

    [Theory]
    [InlineData(26, true)]
    [InlineData(27, false)]
    public void Distractors_are_sure_only_if_the_states_are_far_fewer(int states, bool isSure)
    {
        var shown = new Persistence([[0], [.. Enumerable.Range(0, 40).Select(cluster => cluster % states)]], 1, 1, IsWeak: false);

        shown.IsSure.Should().Be(isSure);
    }

    [Fact]
    public void Bits_that_are_drawn_afresh_are_not_said_to_persist()
    {
        BlockMdp<RealVector> mdp = DeepSea.Create(8, 0, Emission.OneHot(8).WithDistractors(1, flip: 0.5));

        Explore(mdp, "PCE", 3000, states: 4)
            .WarningDetails.Select(warning => warning.Kind)
            .Should()
            .Contain(WarningKind.StateBoundTooLow)
            .And.NotContain(WarningKind.PersistentDistractors);
    }

    [Fact]
    public void Where_states_swap_two_actions_one_context_is_not_enough_and_PPE_warns()
    {
        // With only Fit, the table shows no cells, so nothing but regression can tell the states apart.
        (BlockMdp<int> mdp, TabularRegression<int> table) = (new(Swap, Cases.Visible), new());
        var request = new ExplorationRequest { States = 2, Episodes = 5000 };

        ExplorationResult<int> pce = new Pce<int>(new PairOracle<int>(table.Fit)).Explore(mdp, request, new());
        ExplorationResult<int> ppe = new Ppe<int>(new SingleOracle<int>(table.Fit)).Explore(mdp, request, new());

        pce.Gap(mdp).Should().Be(0);
        pce.Warnings.Should().BeEmpty();
        ppe.Gap(mdp).Should().BeApproximately(0.5, 1e-9);
        ppe.WarningDetails.Should().Contain(warning => warning.Kind == WarningKind.NoSignal);
    }

    [Fact]
    public void If_its_oracle_tells_such_states_apart_by_their_looks_PPE_solves_them()
    {
        var mdp = new BlockMdp<RealVector>(Swap, Emission.OneHot(4).WithDistractors(1, flip: 0.1).WithNoise(0.1));

        ExplorationResult<RealVector> result = Explore(mdp, "PPE", 5000, ExplorationRequest.AutoStates);

        result.Gap(mdp).Should().Be(0);
        result.Warnings.Should().BeEmpty();
    }

    private static ExplorationResult<RealVector> Explore(
        BlockMdp<RealVector> mdp,
        string method,
        int budget,
        int? states = null,
        int seed = 0
    )
    {
        var request = new ExplorationRequest { States = states ?? mdp.Model.StateCount, Episodes = budget };
        var oracle = new LinearDecoderRegression(request.States);
        IResetRewardFreeRL<RealVector> explorer = method switch
        {
            "PCE" => new Pce<RealVector>(oracle),
            "PCR" => new Pcr<RealVector>(oracle),
            _ => new Ppe<RealVector>(oracle),
        };
        return explorer.Explore(mdp, request, new() { Seed = seed });
    }
}
