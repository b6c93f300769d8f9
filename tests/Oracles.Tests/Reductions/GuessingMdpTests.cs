using Oracles.Reductions;

namespace Oracles.Tests.Reductions;

public sealed class GuessingMdpTests
{
    private static readonly RandomStream Random = new Seed(0).CreateStream();
    private static readonly double[] Grid = [0, 0.5, 1];

    private readonly ResettableGuessingMdp<string> _mdp = new(new[] { "a", "b" }, new[] { 1.0, 0 }, Grid);

    [Fact]
    public void A_reset_guesses_the_same_label_again_and_uses_no_sample()
    {
        IEpisode<Augmented<string>> episode = _mdp.Start(Random);
        IResetHandle<Augmented<string>> handle = _mdp.Save(episode);
        episode.Step(0);
        Augmented<string> After(int action, Seed seed)
        {
            IEpisode<Augmented<string>> again = handle.Reset(seed.CreateStream());
            again.Observation.Should().Be(Augmented.Of("a"));
            again.Step(action);
            return again.Observation;
        }

        AugmentedPart[] Halves() => [.. Enumerable.Range(0, 40).Select(seed => After(1, seed).Part)];

        (After(0, 0), After(2, 0), _mdp.Used).Should().Be((Augmented.Zero<string>(), Augmented.One<string>(), 1));
        Halves().Should().Equal(Halves(), "a reset draws from the stream that it is given").And.Contain(AugmentedPart.Zero);
    }

    [Fact]
    public void An_episode_has_one_action_and_belongs_to_its_MDP()
    {
        IEpisode<Augmented<string>> episode = _mdp.Start(Random);
        var other = new ResettableGuessingMdp<string>(default, default, Grid);

        episode.Invoking(each => each.Step(3)).Should().Throw<ArgumentOutOfRangeException>();
        episode.Step(0);
        episode.Invoking(each => each.Step(0)).Should().Throw<InvalidOperationException>().WithMessage("The episode is over*");
        other.Invoking(each => each.Save(episode)).Should().Throw<ArgumentException>().WithMessage("*not come from this*");
    }

    [Fact]
    public void A_policy_predicts_its_mean_guess_in_batches_of_any_size()
    {
        double[] fine = [.. Enumerable.Range(0, 20_001).Select(action => action / 20_000.0)];
        var mdp = new GuessingMdp<int>(default, default, _ => default, fine);
        double[] predictions = new double[8];

        mdp.Guesses(Policy.From<Augmented<int>>(fine.Length, (_, seen) => 2500 * seen.Value))
            .Predict([0, 1, 2, 3, 4, 5, 6, 8], predictions);

        predictions.Should().Equal(0, 0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 1);
        _mdp.Guesses(Policy.Uniform<Augmented<string>>(3)).Predict("a").Should().BeApproximately(0.5, 1e-12);
    }

    [Fact]
    public void The_grid_runs_from_0_to_1_in_either_setting()
    {
        new ReductionSetting { Actions = 5 }
            .Grid(0.3)
            .Should()
            .Equal(0, 0.25, 0.5, 0.75, 1);
        ReductionSetting.Printed.Grid(0.375).Should().Equal(0, 0.375, 0.75, 1);
        ReductionSetting.Printed.Grid(0.25).Should().Equal(0, 0.25, 0.5, 0.75, 1);
    }

    [Theory]
    [InlineData(2, 0.5, 0)]
    [InlineData(1_000_000, 0.5, 0)]
    [InlineData(1_000_001, 0, 2)]
    [InlineData(1, 1, 2)]
    public void A_setting_is_checked_at_its_bounds(int actions, double heldOut, int faults) =>
        new ReductionSetting { Actions = actions, HeldOut = heldOut }
            .Faults()
            .Should()
            .HaveCount(faults);
}
