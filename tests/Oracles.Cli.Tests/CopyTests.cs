using Oracles.Gymnasium;

namespace Oracles.Cli.Tests;

/// <summary>Copies, resets and seeds, through the library. The right answers are those of the chain in habits.py.</summary>
public sealed class CopyTests : IDisposable
{
    private static readonly int[] Code = [2, 0, 1, 2];

    private readonly RandomStream _random = new Seed(0).CreateStream();
    private readonly TemporaryFolder _folder = new();

    [PythonTheory]
    [InlineData("habits:Chain", "side by side in checked copies; resets by checked copies")]
    [InlineData("habits:Masked", "side by side in checked copies; resets by checked copies")]
    [InlineData("habits:DmEnv", "side by side in checked copies; resets by checked copies")]
    [InlineData("habits:set_after_construction", "one at a time, since a copy differs at env.c*; resets by replay")]
    [InlineData("habits:KeepsLambda", "one at a time, since env.observe in a copy still refers*; resets by replay")]
    [InlineData("kinds:ReadsFirstInstanceAtTheEnd", "one at a time, since env.hooks['paid'][0] in a copy still refers*")]
    [InlineData("kinds:Global", "one at a time, since episodes in copies go otherwise*; resets by replay")]
    [InlineData("kinds:Locked", "one at a time, since copying it raised TypeError*; resets by replay")]
    [InlineData("kinds:ForgetsItsKey", "side by side in checked copies; resets by replay, since a copy differs at env", true)]
    public void A_reset_goes_on_from_the_saved_observation(string name, string method, bool checksFirst = false)
    {
        using GymnasiumEnvironment environment = Python.Open(name);
        if (checksFirst)
        {
            _ = environment.Concurrency;
        }

        IEpisode<RealVector> episode = environment.Start(_random);
        Array.ForEach(Code[..3], episode.Step);
        IResetHandle<RealVector> handle = environment.Save(episode);
        episode.Step(Code[3]);

        episode.Reward.Should().Be(1, "the checks must leave a running episode as it was");
        double RewardOf(int action)
        {
            IEpisode<RealVector> again = handle.Reset(_random);
            again.Step(action);
            return again.Reward;
        }

        new[] { 2, 0, 1, 2 }.Select(RewardOf).Should().Equal(1, 0, 0, 1);
        environment.Method.Should().Match(method);
        environment.CheckCost.Queries.Should().BeInRange(16, 64);
    }

    [PythonFact]
    public void A_copy_that_differs_only_where_random_episodes_seldom_go_is_found_out()
    {
        using GymnasiumEnvironment environment = Python.Open("kinds:differs_at_the_end");
        environment.Concurrency.Should().Be(EpisodeConcurrency.OneAtATime);
        environment.Method.Should().EndWith("env.code[3]");
    }

    [PythonTheory]
    [InlineData("Slips", EpisodeConcurrency.Interleaved)]
    [InlineData("SlipsByModule", EpisodeConcurrency.Interleaved)]
    [InlineData("SlipsByNewGenerator", EpisodeConcurrency.Interleaved)]
    [InlineData("SlipsBySpace", EpisodeConcurrency.Interleaved)]
    [InlineData("SlipsAndIsLocked", EpisodeConcurrency.OneAtATime)]
    public void The_seed_decides_every_generator(string name, EpisodeConcurrency concurrency) =>
        SlipsOneTimeInFive(name, concurrency, "python3");

    [NumpyFact]
    public void The_same_holds_for_NumPy() => SlipsOneTimeInFive("SlipsByNumpy", EpisodeConcurrency.Interleaved, Python.WithOnnx);

    [NumpyFact]
    public void A_batch_gets_Gymnasiums_own_generators_without_hashing_each_seed() =>
        GeneratorsOfBatch("PCG64").Should().AllBeEquivalentTo(new { IsSame = true, IsPlain = false });

    [NumpyFact]
    public void A_Gymnasium_that_makes_other_generators_is_left_to_make_them() =>
        GeneratorsOfBatch("Philox").Should().AllBeEquivalentTo(new { IsSame = true, IsPlain = true });

    [PythonFact]
    public void Each_episode_of_a_batch_keeps_its_own_observation_and_mask()
    {
        using GymnasiumEnvironment environment = Python.Open("kinds:SharesItsBuffer");
        using IEpisodeBatch<RealVector> batch = environment.StartBatch(3, _random);
        batch.Observations.ToArray().Should().OnlyHaveUniqueItems();

        batch.Step([0, 1, 0]);
        batch.Step([1, 0, 0]);

        batch.Observations.ToArray().Select(observation => observation[0]).Should().Equal(1, 2, 0);
    }

    [NumpyFact]
    public void An_instance_that_is_drawn_without_a_seed_is_the_same_in_every_process()
    {
        float Drawn(string library)
        {
            var options = new GymnasiumOptions
            {
                Python = Python.WithOnnx,
                Arguments = new() { ["library"] = library },
            };
            using GymnasiumEnvironment environment = Python.Open("kinds:DrawsItself", options);
            return environment.Start(_random).Observation[0];
        }

        (Drawn("random"), Drawn("numpy")).Should().Be((Drawn("random"), Drawn("numpy")));
    }

    [PythonFact]
    public void An_environment_that_never_repeats_runs_alone_and_has_no_resets()
    {
        using GymnasiumEnvironment environment = Python.Open("kinds:ShowsSystemNoise");

        environment.Concurrency.Should().Be(EpisodeConcurrency.OneAtATime);
        environment.Method.Should().EndWith("the same seed and actions give different episodes");
        environment
            .Invoking(each => each.Save(each.Start(_random)))
            .Should()
            .Throw<GymnasiumException>()
            .WithMessage("*cannot be copied or replayed*Use PCE*")
            .Which.IsUnusable.Should()
            .BeTrue();
    }

    [PythonFact]
    public void Chance_that_no_reset_can_draw_again_is_reported()
    {
        using GymnasiumEnvironment environment = Python.Open("kinds:SlipsUnseen");
        environment.Warnings.Should().BeEmpty();
        environment.Save(environment.Start(_random));
        environment.Warnings.Should().ContainSingle().Which.Message.Should().Contain("may then all go one way");
    }

    [PythonFact]
    public void Every_instance_that_was_used_is_closed_afterwards()
    {
        File.Copy(Path.Combine(Tool.Environments, "habits.py"), _folder["habits.py"]);
        File.Copy(Path.Combine(Tool.Environments, "kinds.py"), _folder["kinds.py"]);
        using (var environment = new GymnasiumEnvironment("kinds:Counted", 5, new() { WorkingDirectory = _folder.Path }))
        {
            environment.StartBatch(20, _random).Dispose();
            IResetHandle<RealVector> handle = environment.Save(environment.Start(_random));
            for (int reset = 0; reset < 3; reset++)
            {
                IEpisode<RealVector> episode = handle.Reset(_random);
                episode.Step(0);
                ((IDisposable)episode).Dispose();
            }
        }

        File.ReadLines(_folder["calls.txt"])
            .Select(line => line.Split())
            .GroupBy(call => call[1], (_, calls) => calls.Last()[0])
            .Should()
            .HaveCountGreaterThan(20)
            .And.OnlyContain(last => last == "close");
    }

    public void Dispose() => _folder.Dispose();

    private object[] GeneratorsOfBatch(string bits)
    {
        var options = new GymnasiumOptions
        {
            Python = Python.WithOnnx,
            Arguments = new() { ["bits"] = bits },
        };
        using GymnasiumEnvironment environment = Python.Open("seeded:ComparesGenerators", options);
        using IEpisodeBatch<RealVector> batch = environment.StartBatch(200, _random);
        return [.. batch.Observations.ToArray().Select(shown => new { IsSame = shown[0] == 1, IsPlain = shown[1] == 1 })];
    }

    private void SlipsOneTimeInFive(string name, EpisodeConcurrency concurrency, string python)
    {
        const int Resets = 400;
        using GymnasiumEnvironment environment = Python.Open($"kinds:{name}", new() { Python = python });

        // In one batch where there are batches.
        List<RealVector> FirstMoves(int seed)
        {
            const int Episodes = 60;
            (RandomStream random, List<RealVector> seen) = (new Seed(seed).CreateStream(), []);
            int[] actions = [.. Enumerable.Repeat(Code[0], concurrency == EpisodeConcurrency.Interleaved ? Episodes : 1)];
            while (seen.Count < Episodes)
            {
                using IEpisodeBatch<RealVector> batch = environment.StartBatch(actions.Length, random);
                batch.Step(actions);
                seen.AddRange(batch.Observations);
            }

            return seen;
        }

        environment.Concurrency.Should().Be(concurrency);
        FirstMoves(1).Should().Equal(FirstMoves(1)).And.NotEqual(FirstMoves(2));
        IResetHandle<RealVector> handle = environment.Save(environment.Start(_random));
        float Moved(int _)
        {
            IEpisode<RealVector> episode = handle.Reset(_random);
            using var disposal = (IDisposable)episode;
            episode.Step(Code[0]);
            return episode.Observation[1];
        }

        // Five standard errors.
        Enumerable.Range(0, Resets).Average(Moved).Should().BeApproximately(0.8f, 5 * 0.4f / MathF.Sqrt(Resets));
        environment.Warnings.Should().BeEmpty();
    }
}
