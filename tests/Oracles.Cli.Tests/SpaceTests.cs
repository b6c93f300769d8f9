using System.Text.Json.Nodes;
using Oracles.Exploration;
using Oracles.Gymnasium;
using Oracles.Metering;
using Oracles.Regression;

namespace Oracles.Cli.Tests;

/// <summary>Actions, masks, observations and ends, through the library.</summary>
public sealed class SpaceTests
{
    private readonly RandomStream _random = new Seed(0).CreateStream();

    [PythonTheory]
    [InlineData("""{"space": {"nvec": [2, 3], "start": [5, -1]}}""", "5,-1 5,0 5,1 6,-1 6,0 6,1")]
    [InlineData("""{"space": {"n": 2, "shape": [2]}}""", "0,0 0,1 1,0 1,1")]
    [InlineData("""{"space": {"nvec": [2, 3]}, "mask": [0, 1, 1, 0, 1]}""", "1,0 1,0 1,0 1,0 1,2 1,2")]
    [InlineData("""{"space": {"nvec": [2, 3]}, "mask": [0, 1, 0, 1, 0, 0]}""", "0,1 0,1 1,0 1,0 0,1 0,1")]
    public void Compound_actions_count_like_digits_and_a_closed_one_is_the_next_open_one(string arguments, string expected)
    {
        using GymnasiumEnvironment environment = Open("Echo", arguments);
        using IEpisodeBatch<RealVector> batch = environment.StartBatch(environment.ActionCount, _random);
        batch.Step([.. Enumerable.Range(0, environment.ActionCount)]);

        batch.Observations.ToArray().Select(action => $"{action[0]},{action[1]}").Should().Equal(expected.Split());
    }

    [PythonTheory]
    [InlineData("kinds:mask_under_a_wrapper")]
    [InlineData("kinds:MaskInObservation")]
    [InlineData("habits:Masked")]
    public void A_closed_action_never_reaches_the_environment(string name)
    {
        using GymnasiumEnvironment environment = Python.Open(name);
        IEpisode<RealVector> episode = environment.Start(_random);
        episode.Step(2);
        episode.Step(1);
        episode.Observation[5].Should().Be(1, "action 2 stands in for it, and is wrong there");
    }

    [PythonFact]
    public void Old_Gym_runs_under_a_wrapper_that_passes_on_the_seed()
    {
        using GymnasiumEnvironment environment = Python.Open("kinds:old_gym_under_a_wrapper");
        IEpisode<RealVector> episode = environment.Start(_random);
        Array.ForEach([2, 0, 1, 2], episode.Step);
        episode.Reward.Should().Be(1);
    }

    [PythonFact]
    public void Text_becomes_the_bits_of_its_checksum()
    {
        // The check value that CRC-32 is published with.
        const uint Checksum = 0xCBF43926;
        using GymnasiumEnvironment environment = Open("Shows", """{"observations": [{"task": "123456789", "at": 7}]}""");

        float[] bits = [.. Enumerable.Range(0, 32).Select(bit => (float)((Checksum >> bit) & 1))];
        environment.Start(_random).Observation.Should().Be(new RealVector([7, .. bits, 0]));
    }

    [PythonTheory]
    [InlineData("Shows", """{"space": {"n": 3}, "observations": [0, 3]}""", "*observation 3 is outside*from 0 to 2.")]
    [InlineData("Shows", """{"space": {"nvec": [2, 2]}, "observations": [[0, 1, 1]]}""", "*[0, 1, 1] is outside*2 entries.")]
    [InlineData("Shows", """{"space": {"shape": [2]}, "observations": [[0.5]]}""", "*[0.5] is outside*dimension 2, not 1.")]
    [InlineData("Shows", """{"observations": [[1, null]]}""", "*holds None*")]
    [InlineData("Echo", """{"space": {"nvec": [100, 100]}}""", "*10000 combinations*")]
    [InlineData("Echo", """{"space": {"nvec": [2, 2]}, "mask": [1, 1, 1]}""", "*mask has 3 entries, but there are 4 actions.")]
    public void What_does_not_fit_its_space_is_refused_by_name(string name, string arguments, string message)
    {
        Action play = () =>
        {
            using GymnasiumEnvironment environment = Open(name, arguments);
            environment.Start(_random).Step(0);
        };

        play.Should().Throw<GymnasiumException>().WithMessage(message).Which.IsUnusable.Should().BeTrue();
    }

    [PythonFact]
    public void An_end_that_no_observation_shows_is_marked_only_if_that_is_asked_for()
    {
        RealVector[] AfterStickingAndWaiting(bool? marksEnds)
        {
            var options = new GymnasiumOptions { WorkingDirectory = Tool.Environments, MarksEnds = marksEnds };
            using var environment = new GymnasiumEnvironment("habits:Sticks", 5, options);
            using IEpisodeBatch<RealVector> batch = environment.StartBatch(2, _random);
            batch.Step([0, 1]);
            return batch.Observations.ToArray();
        }

        AfterStickingAndWaiting(true).Should().Equal(new RealVector(1, 0, 0, 0, 0, 0, 1), new RealVector(1, 0, 0, 0, 0, 0, 0));
        AfterStickingAndWaiting(false).Should().AllBeEquivalentTo(new RealVector(1, 0, 0, 0, 0, 0));
        AfterStickingAndWaiting(null).Should().AllBeEquivalentTo(new RealVector(1, 0, 0, 0, 0, 0));
    }

    // Without the mark, the observation here is always the same.
    [PythonTheory]
    [InlineData(null, WarningKind.NoSignal, WarningKind.NotBlockMdp)]
    [InlineData(false, WarningKind.NoSignal)]
    [InlineData(true)]
    public void An_explorer_passes_on_the_warning_of_an_end_that_no_observation_shows(bool? marksEnds, params WarningKind[] kinds)
    {
        var options = new GymnasiumOptions { WorkingDirectory = Tool.Environments, MarksEnds = marksEnds };
        using var environment = new GymnasiumEnvironment("habits:Sticks", 3, options);
        IRewardFreeRL<RealVector> metered = new CostMeter().Explorer("PCE", new Pce<RealVector>(new LinearDecoderRegression()));

        ExplorationResult<RealVector> result = metered.Explore(environment, new() { States = 4, Episodes = 1000 }, new());

        result.WarningDetails.Select(warning => (warning.Kind, warning.Step)).Should().Equal(kinds.Select(kind => (kind, 2)));
        (result.GapBound == 1).Should().Be(kinds.Length > 0);
    }

    [PythonFact]
    public void An_ended_episode_is_a_reached_state_of_its_own()
    {
        using GymnasiumEnvironment environment = Python.Open("habits:Sticks");

        IReadOnlyList<ReachedState> reached = environment.FindReachedStates(
            [Policy.Uniform<RealVector>(3)],
            2,
            "cell",
            60,
            new()
        );

        reached.Select(state => (state.Name, state.HasEnded)).Should().Equal(("1", false), ("1", true));
    }

    [PythonTheory]
    [InlineData(true, EpisodeConcurrency.Interleaved)]
    [InlineData(false, EpisodeConcurrency.OneAtATime)]
    public void Copies_can_be_turned_off(bool usesCopies, EpisodeConcurrency concurrency)
    {
        using GymnasiumEnvironment environment = Python.Open("habits:Sticks", new() { UsesCopies = usesCopies });

        environment.Concurrency.Should().Be(concurrency);
    }

    [PythonTheory]
    [InlineData(2, 0)]
    [InlineData(3, 1)]
    public void A_time_limit_is_reported_only_if_it_is_under_the_horizon(int horizon, int warnings)
    {
        using GymnasiumEnvironment environment = Python.Open("kinds:OldTimeLimit", horizon: horizon);
        environment.Start(_random).Step(0);
        environment
            .Warnings.Select(warning => (warning.Kind, warning.Figure))
            .Should()
            .Equal(Enumerable.Repeat((WarningKind.TimeLimit, 1.0), warnings));
    }

    private static GymnasiumEnvironment Open(string name, string arguments) =>
        Python.Open($"kinds:{name}", new() { Arguments = JsonNode.Parse(arguments).AsObject() });
}
