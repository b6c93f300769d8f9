using Oracles.Exploration;
using Oracles.Numerics;
using Oracles.Planning;
using Oracles.Regression;
using Oracles.Simulation;

namespace Oracles.Tests.Exploration;

public sealed class ManyStatesTests
{
    [Theory]
    [InlineData(400)]
    [InlineData(ExplorationRequest.AutoStates)]
    public void The_linear_oracle_finds_and_recognises_hundreds_of_blobs(int bound)
    {
        // Centres are 1.4 apart, and noise moves a point 0.05 along any line: no point is in doubt.
        RandomStream random = new Seed(0).CreateStream();
        RealVector[] Code() => [Enumerable.Range(0, 64).Select(_ => (float)random.NextGaussian() / 8).ToArray()];
        VectorEmission emission = Emission.Bank([.. Enumerable.Range(0, 400).Select(_ => Code())]).WithNoise(0.05);
        int[] states = [.. Enumerable.Range(0, 400 * 12).Select(sample => sample % 400)];
        random.Shuffle(states);
        RealVector[] Draw() => Array.ConvertAll(states, state => emission.Emit(1, state, random));
        OneContextData<RealVector>[] datasets = Categories.Indicators(Draw(), [.. states], 96);

        var decoder = (ICellDecoder<RealVector>)new LinearDecoderRegression(bound).FitJointly(datasets, new());
        (int[] cells, bool[] recognised) = (new int[states.Length], new bool[states.Length]);
        decoder.Decode(Draw(), cells, recognised);

        (decoder.Cells, cells.Distinct().Count(), cells.Zip(states).Distinct().Count()).Should().Be((400, 400, 400));
        recognised.Should().NotContain(false);
    }

    [Fact]
    public void Without_a_bound_one_hot_values_keep_their_table_though_no_label_tells_them_apart()
    {
        RandomStream random = new Seed(0).CreateStream();
        RealVector[] contexts =
        [
            .. Enumerable.Range(0, 600).Select(sample => Emission.OneHot(200).Emit(1, sample % 200, random)),
        ];

        var decoder =
            (ICellDecoder<RealVector>)
                new LinearDecoderRegression().FitJointly([new OneContextData<RealVector>(contexts, new double[600])], new());

        decoder.Decode(contexts).Distinct().Should().HaveCount(200);
    }

    [Theory]
    [InlineData(256)]
    [InlineData(257)]
    public void A_plan_keeps_actions_on_either_side_of_a_byte(int actions)
    {
        // Only the last action leads to cluster 1.
        TransitionCounts[] counts = [new(1, 1, 1), new(1, actions, 2)];
        counts[0].Add(0, 0);
        Array.ForEach([.. Enumerable.Range(0, actions)], action => counts[1].Add(action, action == actions - 1 ? 1 : 0));
        TransitionTable[] model = Array.ConvertAll(counts, each => each.Table);

        var plan = new ReachPlan(model, ReachPlan.EachCluster(model), new());

        plan.Actions(2, 1).Should().ContainSingle().Which.Should().Equal(actions - 1);
        plan.GapIn(model).Gap.Should().Be(0);
    }

    [Fact]
    public void A_cloud_is_not_taken_for_hundreds_of_groups()
    {
        var cloud = new FloatMatrix(4000, 6);
        new Seed(0).CreateStream().AddGaussian(cloud.Values, 1);

        Traversal.Cells(cloud, int.MaxValue, out int count);

        count.Should().BeLessThanOrEqualTo(2 * (int)Math.Sqrt(cloud.Rows));
    }

    [Fact]
    public void A_starved_run_among_many_states_asks_for_episodes_and_blames_nothing_else() =>
        Cases
            .Explore(new(HiddenModel.Random(12, 30, 4, 0), Emission.OneHot(30)), 600)
            .WarningDetails.Select(warning => warning.Kind)
            .Should()
            .Equal(WarningKind.TooFewEpisodes);

    [Fact]
    public void Taxis_states_are_found_without_a_bound_and_its_episodes_go_to_untried_pairs()
    {
        const int Episodes = 2500;
        using var folder = new TemporaryFolder();
        folder.Write("taxi.json", Taxi.ModelFile(horizon: 8));

        ExplorationResult<RealVector> result = Cases.Explore(
            ModelFile.Load(folder["taxi.json"]),
            Episodes,
            states: ExplorationRequest.AutoStates
        );

        // So many starts miss 300 · e^−8 of the 300 first states.
        ClusterModel<RealVector> model = ((RunTrace<RealVector>)result.Trace).Model;
        model[1].Occupied.Should().BeInRange(297, 301);

        // Of an episode's seven tries, a plan that passes by the seldom reached pairs spends under two on new ones.
        model.Counts.Sum(counts => counts.Tries.Count(tries => tries > 0)).Should().BeGreaterThan(3 * Episodes);
        result.WarningDetails.Should().NotContain(warning => warning.Kind != WarningKind.TooFewEpisodes);
    }
}
