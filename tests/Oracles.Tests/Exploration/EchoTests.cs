using Oracles.Exploration;
using Oracles.Planning;
using Oracles.Sampling;
using Oracles.Simulation;

namespace Oracles.Tests.Exploration;

/// <summary>Observations that also show the last action or the state before.</summary>
public sealed class EchoTests
{
    private const int Auto = ExplorationRequest.AutoStates;

    private static readonly HiddenModel Ring = Symmetries.Ring(6, horizon: 4);
    private static readonly HiddenModel Lock = CombinationLock.Create(5, new Seed(0), Emission.OneHot(3)).Model;

    // Three places lead to a given one, each by an action of its own, and a cluster's policy cares for only one of them.
    [Theory]
    [InlineData("PCE")]
    [InlineData("PCR")]
    [InlineData("PPE")]
    public void A_ring_that_shows_the_last_action_is_not_vouched_for(string method)
    {
        (ExplorationResult<RealVector> result, double gap) = Explore(Pasts.LastAction, Ring, Auto, method);

        gap.Should().BeGreaterThan(0.06);
        result.GapBound.Should().Be(1);
        result.WarningDetails[0].Should().BeEquivalentTo(new { Kind = WarningKind.NotBlockMdp, Step = 2, Figure = 1 });
        result.Warnings[0].Should().Contain("show the last action");
    }

    [Fact]
    public void A_lock_in_stacked_frames_is_not_vouched_for()
    {
        (ExplorationResult<RealVector> result, double gap) = Explore(Pasts.Frames, Lock, Auto);

        gap.Should().BeGreaterThan(0.06);
        result.Warnings.Should().ContainSingle().Which.Should().Contain("stacked frames");
    }

    [Fact]
    public void A_bound_that_is_too_low_only_for_the_past_is_told_so_first()
    {
        HiddenModel sea = DeepSea.Create(6, new Seed(0), Emission.OneHot(1)).Model;

        Explore(Pasts.Frames, sea, sea.StateCount)
            .Result.WarningDetails.Select(warning => warning.Kind)
            .Should()
            .Equal(WarningKind.NotBlockMdp, WarningKind.StateBoundTooLow);
    }

    [Fact]
    public void A_past_costs_nothing_where_nothing_is_left_to_chance()
    {
        HiddenModel sea = DeepSea.Create(6, new Seed(0), Emission.OneHot(1)).Model;

        (ExplorationResult<RealVector> result, double gap) = Explore(Pasts.Frames, sea, Auto);

        gap.Should().BeApproximately(0, 1e-9);
        result.Warnings.Should().BeEmpty();
    }

    [Fact]
    public void A_bound_with_room_for_the_past_does_not_hide_it() =>
        Explore(Pasts.LastAction, Ring, bound: 18).Result.Warnings.Should().ContainSingle();

    [Fact]
    public void Clusters_that_hold_only_the_last_action_are_not_vouched_for()
    {
        // The first moves branch whatever the action, so that nothing leads PPE to the states.
        HiddenModel funnel = ModelShapes.Funnel(3, 3, new Seed(0).CreateStream());

        (ExplorationResult<RealVector> result, double gap) = Explore(Pasts.LastAction, funnel, bound: 3, "PPE", noise: 0.1);

        gap.Should().BeGreaterThan(0.06);
        result.Warnings.Should().Contain(warning => warning.Contains("show the last action"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Certain_moves_excuse_a_past_only_between_distinct_clusters(bool areDistinct)
    {
        var model = new ClusterModel<int>(3, 2);
        static Visit<int> After(int action, int step, int episode) => new(step, action, (3 * episode) + step - 2, action);
        Visit<int>[] Episode(int index) => [new(1, 0, Origins.Start), After(index % 2, 2, index), After(index / 2 % 2, 3, index)];
        model.Add(new(default, [.. Enumerable.Range(0, 80).SelectMany(Episode)]), dimension: -1, new());
        Array.ForEach([1, 2, 3], step => Pooled.Decode(model, step, new Pooled.Cells(2, action => action, areDistinct)));

        Echo echo = Echoes.In(model, ReachPlan.Best(model.Tables, new()), bound: null, new());

        echo.Should().Be(areDistinct ? null : new Echo(Past.LastAction, 2));
    }

    // A cluster is twice a state, plus a past.
    [Fact]
    public void Clusters_with_one_future_and_each_its_own_action_are_an_echo() =>
        Find(4, (_, cluster, action) => (2 * ((cluster / 2) ^ action)) + action).Should().Be(new Echo(Past.LastAction, 2));

    [Fact]
    public void Clusters_with_one_future_and_each_its_own_origin_are_an_echo() =>
        Find(4, (_, cluster, action) => (2 * action) + (cluster / 2), (_, cluster, _) => cluster / 2 * 3)
            .Should()
            .Be(new Echo(Past.LastState, 2));

    [Fact]
    public void Episodes_that_have_ended_and_repeat_their_observation_hide_no_echo()
    {
        // Half of all moves end the episode, in cluster 4 or 5 by their action.
        static int GoesOn(int step, int cluster, int action) => cluster < 4 ? (2 * ((cluster / 2) ^ action)) + action : cluster;
        static int Ends(int step, int cluster, int action) => cluster < 4 ? 4 + action : cluster;

        Find(6, GoesOn, Ends).Should().Be(new Echo(Past.LastAction, 2));
    }

    [Fact]
    public void A_tree_is_no_echo() => Find(32, (_, cluster, action) => (2 * cluster) + action).Should().BeNull();

    [Fact]
    public void Clusters_that_forget_their_past_at_the_last_step_are_no_echo() =>
        Find(4, (step, cluster, action) => (2 * ((cluster / 2) ^ action)) + (step < 3 ? action : 0)).Should().BeNull();

    // Four steps and two actions, from the first four clusters. Each pair has led 20 times to each of its outcomes.
    private static Echo Find(int clusters, params Func<int, int, int, int>[] outcomes)
    {
        TransitionCounts Empty() => new(clusters, 2, clusters);
        TransitionCounts[] counts = [new(1, 1, clusters), Empty(), Empty(), Empty()];
        Array.ForEach([0, 1, 2, 3], start => counts[0].Add(0, start));
        for (int step = 1; step < counts.Length; step++)
        {
            int[] arrivals = counts[step - 1].Arrivals();
            foreach (int pair in Enumerable.Range(0, 2 * clusters).Where(pair => arrivals[pair / 2] > 0))
            {
                Array.ForEach(outcomes, next => counts[step].Add(pair, next(step, pair / 2, pair % 2), 20));
            }
        }

        return new Echoes(counts, ReachPlan.Best(Array.ConvertAll(counts, step => step.Table), new()), tolerance: 0.1).Find();
    }

    private static (ExplorationResult<RealVector> Result, double Gap) Explore(
        string look,
        HiddenModel model,
        int bound,
        string method = "PCE",
        double noise = 0
    ) => new RandomRun(0, "", look, Pasts.Show(look, model, noise), method, bound, 20_000) { Present = model }.Explore();
}
