using Oracles.Exploration;
using Oracles.Planning;
using Oracles.Regression;
using Oracles.Sampling;
using Oracles.Simulation;

namespace Oracles.Tests.Exploration;

/// <summary>States that look like distractors, because no single action shows that it affects them.</summary>
public sealed class SymmetryTests
{
    // Two actions reach a place from five of the six starts, and a policy that sees only every third place from three.
    [Theory]
    [InlineData("PCE")]
    [InlineData("PCR")]
    [InlineData("PPE")]
    public void A_ring_that_starts_anywhere_keeps_all_of_its_places(string method)
    {
        (ExplorationResult<RealVector> result, double gap) = Ring(6, method, bound: 6).Explore();

        gap.Should().BeApproximately(0, 1e-9);
        result.Warnings.Should().BeEmpty();
        result.Cover[3].Should().HaveCount(6);
    }

    [Fact]
    public void PPE_parts_its_states_again_though_it_had_joined_only_a_few()
    {
        // Four pairs of the sixteen states share no state before them.
        var mdp = new BlockMdp<RealVector>(Symmetries.Compass(size: 2, horizon: 4), Emission.OneHot(16));

        (ExplorationResult<RealVector> result, double gap) = new RandomRun(629, "", "", mdp, "PPE", 16, 12_000).Explore();

        gap.Should().BeApproximately(0, 1e-9);
        result.Warnings.Should().BeEmpty();
    }

    [Theory]
    [InlineData(9)]
    [InlineData(ExplorationRequest.AutoStates)]
    public void A_ring_whose_starts_no_policy_gathers_is_not_taken_for_copies(int bound)
    {
        // Two actions reach a place from five of the nine starts. Every third place is joined on about half of the seeds.
        (ExplorationResult<RealVector> Result, double Gap)[] runs =
        [
            .. Enumerable.Range(0, 6).Select(seed => (Ring(9, "PCE", bound) with { Number = seed }).Explore()),
        ];

        runs.Max(run => run.Gap).Should().BeApproximately(0, 1e-9);
        runs.SelectMany(run => run.Result.Warnings).Should().BeEmpty();
    }

    [Fact]
    public void PPE_that_has_parted_its_states_again_is_not_told_to_use_PPE()
    {
        (ExplorationResult<RealVector> result, _) = Ring(6, "PPE", bound: 4).Explore();

        result.Warnings.Should().Contain(warning => warning.Contains("is too low"));
        result.Warnings.Should().NotContain(warning => warning.Contains("use Ppe"));
    }

    [Fact]
    public void A_key_is_not_taken_for_a_distractor_while_its_door_is_yet_to_be_found()
    {
        // Either key is carried for three steps. Then the two swap the effects of the actions.
        double[][] Rows(int key, bool opens) => [.. Enumerable.Range(0, 3).Select(action => To(opens ? key + action : key))];
        double[] To(int state) => state % 2 == 0 ? [1, 0] : [0, 1];
        double[][][][] tables = [.. Enumerable.Range(0, 5).Select(step => new[] { Rows(0, step >= 3), Rows(1, step >= 3) })];
        var mdp = new BlockMdp<int>(new(6, [0.5, 0.5], tables), Cases.Visible);
        var explorer = new Pcr<int>(new SingleOracle<int>(new TabularRegression<int>().Fit));

        for (int seed = 0; seed < 3; seed++)
        {
            ExplorationResult<int> result = explorer.Explore(mdp, new() { States = 2, Episodes = 6000 }, new() { Seed = seed });

            result.Gap(mdp).Should().BeApproximately(0, 1e-9);
            result.Warnings.Should().BeEmpty();
        }
    }

    [Fact]
    public void Every_third_place_of_a_ring_is_no_controlled_state() =>
        Steerability
            .Refutes(Walks(600, (place, action, _) => (place + 5 + action) % 6), EveryThird, new())
            .Should()
            .BeTrue();

    // On 108 episodes each pair has about six tries, and among its routes the best seems to gain by luck.
    [Theory]
    [InlineData(108, 0.3)]
    [InlineData(6000, 0.3)]
    [InlineData(600, 0)]
    public void A_ring_of_three_beside_a_bit_is_one(int episodes, double flip)
    {
        int Next(int cell, int action, RandomStream random) =>
            ((cell + 2 + action) % 3) + (3 * ((cell / 3) ^ (random.NextDouble() < flip ? 1 : 0)));

        Steerability.Refutes(Walks(episodes, Next), EveryThird, new()).Should().BeFalse();
    }

    private static int[][] EveryThird => [[0], .. Enumerable.Repeat<int[]>([0, 1, 2, 0, 1, 2], 3)];

    private static RandomRun Ring(int places, string method, int bound) =>
        new(0, "ring", "exact", new(Symmetries.Ring(places, horizon: 3), Emission.OneHot(places)), method, bound, 10_000);

    // Random play of three actions among six cells, for three steps.
    private static ClusterModel<int> Walks(int episodes, Func<int, int, RandomStream, int> next)
    {
        RandomStream random = new Seed(0).CreateStream();
        List<Visit<int>> visits = [];
        for (int episode = 0; episode < episodes; episode++)
        {
            visits.Add(new(1, episode % 6, Origins.Start));
            for (int step = 2; step <= 3; step++)
            {
                int action = random.Next(3);
                visits.Add(new(step, next(visits[^1].Observation, action, random), visits.Count - 1, action));
            }
        }

        var model = new ClusterModel<int>(3, 3);
        model.Add(new(default, visits), dimension: -1, new());
        Array.ForEach([1, 2, 3], step => Pooled.Decode(model, step, new Pooled.Cells(6, cell => cell)));
        return model;
    }
}
