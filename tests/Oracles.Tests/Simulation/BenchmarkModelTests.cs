using Oracles.Evaluation;
using Oracles.Simulation;

namespace Oracles.Tests.Simulation;

public sealed class BenchmarkModelTests
{
    [Fact]
    public void A_deep_sea_is_hard_for_random_play_and_for_constant_actions()
    {
        HiddenModel sea = DeepSea.Create(12, 0, Cases.Visible).Model;

        Visitation.Best(sea)[11][11].Should().Be(1);
        Visitation.Of(sea, (_, _, _) => 0.5)[11][11].Should().Be(Math.Pow(2, -11));
        Enumerable
            .Range(0, 2)
            .Select(constant => Visitation.Of(sea, (_, _, action) => action == constant ? 1 : 0)[11][11])
            .Should()
            .Equal(0, 0);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Always_going_right_earns_what_the_formula_says(bool windy)
    {
        const int Size = 5,
            Episodes = 40_000;
        BlockMdp<int> sea = DeepSea.Create(Size, 0, Cases.Visible, windy);
        RandomStream random = new Seed(0).CreateStream();
        double Return()
        {
            (IEpisode<int> episode, double total) = (sea.Start(random), 0);
            for (int step = 1; step <= Size; step++)
            {
                episode.Step(
                    sea.Model.Transition(step, episode.Observation, 0)[Math.Min(Size - 1, episode.Observation + 1)] > 0 ? 0 : 1
                );
                total += episode.Reward;
            }

            return total;
        }

        double[] returns = [.. Enumerable.Range(0, Episodes).Select(_ => Return())];
        double arrives = windy ? Math.Pow(0.8, Size - 1) : 1,
            inCorner = windy ? arrives + Math.Pow(0.2, Size - 1) : 0;

        // Five standard errors, of a return whose variance is under 1 and whose fourth moment is under 4.
        returns.Average().Should().BeApproximately(arrives - 0.01, windy ? 5 / Math.Sqrt(Episodes) : 1e-9);
        returns
            .Average(value => Math.Pow(value - (arrives - 0.01), 2))
            .Should()
            .BeApproximately((arrives * (1 - arrives)) + inCorner, 10 / Math.Sqrt(Episodes));
    }

    [Fact]
    public void A_grid_moves_slips_and_rewards_as_its_map_says()
    {
        BlockMdp<int> grid = GridWorld.Create("S.#\r\nH.G\r\n", 4, _ => Cases.Visible, slip: 0.3);

        grid.Model.Initial.ToArray().Should().Equal(1, 0, 0, 0, 0);
        grid.Model.Transition(1, 1, 1)
            .ToArray()
            .Should()
            .Equal([0.1, 0.2, 0, 0.7, 0], (left, right) => Math.Abs(left - right) < 1e-12);
        grid.Model.Transition(1, 2, 3).ToArray().Should().Equal(0, 0, 1, 0, 0);
        (grid.Reward(1, 3, 2, 4, null), grid.Reward(1, 4, 2, 4, null), grid.Reward(1, 0, 1, 2, null))
            .Should()
            .Be((1.0, 0.0, 0.0));
    }

    [Theory]
    [InlineData("S.\n.", "Row 2 of the map has 1 cells, but the first has 2*")]
    [InlineData("S.\n.x", "The map has 'x' in row 2, column 2*")]
    [InlineData("..", "The map has no S*")]
    [InlineData("", "The map has no S*")]
    public void A_bad_map_is_refused_with_the_place(string map, string message) =>
        FluentActions
            .Invoking(() => GridWorld.Create(map, 3, Emission.OneHot))
            .Should()
            .Throw<ArgumentException>()
            .WithMessage(message);
}
