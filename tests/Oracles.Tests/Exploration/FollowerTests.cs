using Oracles.Simulation;

namespace Oracles.Tests.Exploration;

/// <summary>A part of the state that looks like a distractor, but that a long route can steer.</summary>
public sealed class FollowerTests
{
    private static readonly HiddenModel Lock = CombinationLock.Create(8, 0, Emission.OneHot(3)).Model;

    [Fact]
    public void A_follower_is_pulled_or_else_wanders()
    {
        // The first of two actions names place 0, and the follower is at the middle one of three.
        HiddenModel still = HiddenModel.Random(horizon: 2, states: 1, actions: 2, 0, 1);

        HiddenModel model = Followers.Add(Followers.Action, still, places: 3, pull: 0.2, wander: 0.5).Model;

        model.Transition(1, 1, 0).ToArray().Should().Equal([0.4, 0.4, 0.2], (one, other) => Math.Abs(one - other) < 1e-9);
    }

    [Theory]
    [InlineData(Followers.NewState, "PCE", ExplorationRequest.AutoStates)]
    [InlineData(Followers.OldState, "PCR", 6)]
    [InlineData(Followers.Action, "PPE", ExplorationRequest.AutoStates)]
    public void Its_places_get_policies(string cue, string method, int bound)
    {
        BlockMdp<RealVector> mdp = Followers.Add(cue, Lock, places: 2, pull: 0.05, wander: 0.1);

        (ExplorationResult<RealVector> result, double gap) = new RandomRun(0, "lock", cue, mdp, method, bound, 60_000).Explore();

        gap.Should().BeLessThanOrEqualTo(0.05);
        result.Warnings.Should().BeEmpty();
    }

    [Theory]
    [InlineData("PCE")]
    [InlineData("PCR")]
    [InlineData("PPE")]
    public void One_that_distractors_hide_is_within_the_bound_and_named(string method)
    {
        BlockMdp<RealVector> mdp = Veiled(Followers.Add(Followers.OldState, Lock, places: 2, pull: 0.1, wander: 0.6));

        (ExplorationResult<RealVector> Result, double Gap)[] runs =
        [
            .. Enumerable.Range(0, 3).Select(seed => new RandomRun(seed, "lock", "", mdp, method, 6, 20_000).Explore()),
        ];

        runs.Should().OnlyContain(run => run.Gap <= Math.Max(0.05, run.Result.GapBound));
        runs.SelectMany(run => run.Result.Warnings).Should().Contain(warning => warning.Contains("that actions affect"));
    }

    // The follower is all that the ways in show, so PPE finds states, but none of the ring's.
    [Fact]
    public void Ppe_warns_of_a_ring_that_it_cannot_see_beside_one()
    {
        static double[] At(int place) => [.. Enumerable.Range(0, 6).Select(each => each == place % 6 ? 1.0 : 0)];
        double[][][] moves = [.. Enumerable.Range(0, 6).Select(place => new[] { At(place + 1), At(place + 5), At(place) })];
        var ring = new HiddenModel(5, [.. Enumerable.Repeat(1.0 / 6, 6)], [moves]);
        BlockMdp<RealVector> mdp = Veiled(Followers.Add(Followers.Action, ring, places: 2, pull: 0.4, wander: 0.3));

        (ExplorationResult<RealVector> result, double gap) = new RandomRun(0, "ring", "", mdp, "PPE", 12, 8000).Explore();

        gap.Should().BeGreaterThan(0.2);
        result.GapBound.Should().Be(1);
        result.Warnings.Should().ContainSingle().Which.Should().Contain("that actions affect").And.Contain("Use Pce");
    }

    // A hazard, whose two states are too alike to be parted as controlled states, under three bits.
    [Theory]
    [InlineData("PCE", "Use Ppe")]
    [InlineData("PPE", "Drop those coordinates")]
    public void Influence_among_cells_that_show_no_controlled_states_is_not_vouched_for(string method, string cure)
    {
        HiddenModel hazard = ModelShapes.Hazard(20, 0.04, new Seed(0).CreateStream());
        var mdp = new BlockMdp<RealVector>(hazard, Emission.OneHot(2).WithDistractors(3, flip: 0.02));
        List<string> warnings = [];
        for (int seed = 0; seed < 4; seed++)
        {
            var run = new RandomRun(seed, "hazard", "bits", mdp, method, ExplorationRequest.AutoStates, 2000);

            (ExplorationResult<RealVector> result, double gap) = run.Explore();

            gap.Should().BeLessThanOrEqualTo(Math.Max(0.06, result.GapBound));
            warnings.AddRange(result.Warnings);
        }

        warnings.Should().Contain(warning => warning.Contains(cure));
    }

    private static BlockMdp<RealVector> Veiled(BlockMdp<RealVector> mdp) =>
        new(mdp.Model, ((VectorEmission)mdp.Emission).WithDistractors(6).WithNoise(0.05).WithRotation(1));
}
