using Oracles.Exploration;
using Oracles.Metering;
using Oracles.Regression;
using Oracles.Sampling;
using Oracles.Simulation;
using Oracles.Storage;

namespace Oracles.Tests.Storage;

public sealed class CheckpointTests : IDisposable
{
    // The actions are nearly tied, so sampling noise calls for a second round.
    private static readonly BlockMdp<RealVector> Mdp = new(
        new HiddenModel(
            4,
            [0.5, 0.5],
            [
                [
                    [0.7, 0.3],
                    [0.72, 0.28],
                ],
                [
                    [0.3, 0.7],
                    [0.32, 0.68],
                ],
            ]
        ),
        Cases.Noisy
    );

    private readonly TemporaryFolder _folder = new();

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void A_run_stopped_after_any_step_resumes_to_the_same_cover_without_repeating_episodes(bool resets, bool printed)
    {
        var oracle = new LinearDecoderRegression(3);
        ExplorerSetting setting = printed
            ? new PrintedSetting
            {
                Rounds = 2,
                Samples = 100,
                TestObservations = 3,
                Separation = 0.5,
            }
            : new PracticalSetting { Rounds = 3 };
        IResetRewardFreeRL<RealVector> explorer = resets
            ? new Pcr<RealVector>(oracle, setting)
            : new Pce<RealVector>(oracle, setting);
        var request = new ExplorationRequest { States = 3 };
        var context = new OracleContext { Epsilon = 0.01 };
        var costs = new List<ExplorationCost>();
        ExplorationResult<RealVector> unbroken = explorer.Explore(
            Mdp,
            request with
            {
                Progress = new Listener(progress => costs.Add(progress.Cost)),
            },
            context
        );
        unbroken.Rounds.Count.Should().BeGreaterThan(1);

        foreach (int stopAfter in Enumerable.Range(1, costs.Count))
        {
            (string path, int heard, CostMeter meter) = (_folder[$"{stopAfter}"], 0, new());
            var stop = new Listener(_ =>
                _ = ++heard == stopAfter ? throw new OperationCanceledException() : default(ExplorationProgress)
            );
            explorer
                .Invoking(each =>
                    each.Explore(Mdp, request with { Checkpoint = new CheckpointFolder(path), Progress = stop }, context)
                )
                .Should()
                .Throw<OperationCanceledException>();

            ExplorationResult<RealVector> resumed = meter
                .ResetExplorer("", explorer)
                .Explore(Mdp, request with { Checkpoint = new CheckpointFolder(path) }, context);

            CoverFileTests.Bytes(resumed.Cover).Should().Equal(CoverFileTests.Bytes(unbroken.Cover));
            resumed.Cost.Should().Be(unbroken.Cost);
            meter.Layers[0].Drawn.Queries.Should().Be(unbroken.Cost.Queries - costs[stopAfter - 1].Queries);
        }
    }

    [Fact]
    public void A_checkpoint_of_another_run_or_a_damaged_one_is_refused()
    {
        void Explore(long seed) =>
            new Pce<RealVector>(new LinearDecoderRegression(3)).Explore(
                Mdp,
                new()
                {
                    States = 3,
                    Episodes = 500,
                    Checkpoint = new CheckpointFolder(_folder.Path),
                },
                new() { Seed = seed }
            );
        Explore(0);

        FluentActions.Invoking(() => Explore(1)).Should().Throw<InvalidDataException>().WithMessage("*000001.bin*another run*");
        File.WriteAllBytes(_folder["000002.bin"], File.ReadAllBytes(_folder["000002.bin"])[..^1]);
        FluentActions.Invoking(() => Explore(0)).Should().Throw<InvalidDataException>().WithMessage("*000002.bin*cut short*");
    }

    [Fact]
    public void The_newest_files_are_drawn_again_if_a_power_cut_left_them_empty_but_an_earlier_one_is_refused()
    {
        byte[] Explore() =>
            CoverFileTests.Bytes(
                new Pce<RealVector>(new LinearDecoderRegression(3))
                    .Explore(Mdp, new() { States = 3, Episodes = 500, Checkpoint = new CheckpointFolder(_folder.Path) }, new())
                    .Cover
            );
        byte[] unbroken = Explore();
        string[] files = [.. Directory.GetFiles(_folder.Path).Order()];

        Array.ForEach(files[^3..], file => File.WriteAllBytes(file, []));
        Explore().Should().Equal(unbroken);

        File.WriteAllBytes(files[1], []);
        FluentActions.Invoking(Explore).Should().Throw<InvalidDataException>().WithMessage("*000002.bin*cut short*");
    }

    [Fact]
    public void A_checkpoint_of_format_1_still_resumes()
    {
        Restore("checkpoint-1");
        (BlockMdp<RealVector> tiny, CostMeter meter) = (Cases.Load("tiny"), new());

        ExplorationResult<RealVector> result = meter
            .Explorer("", new Pce<RealVector>(new TabularRegression<RealVector>()))
            .Explore(
                tiny,
                new()
                {
                    States = 3,
                    Episodes = 600,
                    Checkpoint = new CheckpointFolder(_folder.Path),
                },
                new()
            );

        result.Gap(tiny).Should().Be(0);
        meter.Layers[0].Drawn.Episodes.Should().Be(result.Cost.Episodes - 320);
    }

    [Theory]
    [InlineData("pce", 1368, 0)]
    [InlineData("pcr", 932, 436)]
    public void A_checkpoint_of_format_1_keeps_its_episodes_and_resumes_again(string algorithm, int episodes, int resets)
    {
        Restore($"checkpoint-1-{algorithm}");
        (BlockMdp<RealVector> mdp, CostMeter meter, LinearDecoderRegression oracle) = (Lock(8, [0, 1, 2]), new(), new(3));
        IResetRewardFreeRL<RealVector> explorer = meter.ResetExplorer<RealVector>(
            "",
            resets > 0 ? new Pcr<RealVector>(oracle) : new Pce<RealVector>(oracle)
        );

        // What is left could not open the lock from the start.
        ExplorationResult<RealVector> Resume() =>
            explorer.Explore(
                mdp,
                new()
                {
                    States = 3,
                    Episodes = episodes + resets + 200,
                    Checkpoint = new CheckpointFolder(_folder.Path),
                },
                new()
            );
        ExplorationResult<RealVector> result = Resume();

        result.Gap(mdp).Should().BeLessThanOrEqualTo(0.05);
        (result.Cost.Episodes - meter.Layers[0].Drawn.Episodes, result.Cost.Resets - meter.Layers[0].Drawn.Resets)
            .Should()
            .Be((episodes, resets));
        CoverFileTests.Bytes(Resume().Cover).Should().Equal(CoverFileTests.Bytes(result.Cover));
    }

    // The last coordinate of these runs' observations is their step. They relearned steps, drew more, or had two rounds.
    [Theory]
    [InlineData(283, 7, 2, 223, 0)]
    [InlineData(68, 6, 4, 252, 117)]
    [InlineData(169, 4, 2, 271, 124)]
    [InlineData(222, 4, 10, 950, 0)]
    public void The_draws_of_format_1_are_put_at_their_own_steps(int seed, int horizon, int actions, int episodes, int resets)
    {
        Restore(Path.Combine("checkpoint-1-stamped", $"{seed}"));
        Batch<RealVector> batch = new CheckpointFolder(_folder.Path).OpenBatches<RealVector>(new(seed, horizon, actions)).Next();

        batch.Visits.Should().OnlyContain(visit => visit.Observation[visit.Observation.Length - 1] == visit.Step);
        batch.Visits.Count(visit => visit.Origin < 0).Should().BeGreaterThan(2 * episodes / 3);
        (batch.Cost.Episodes, batch.Cost.Resets).Should().Be((episodes, resets));
    }

    [Fact]
    public void A_printed_checkpoint_of_format_1_still_resumes()
    {
        Restore("checkpoint-1-printed");
        var meter = new CostMeter();
        ExplorationResult<RealVector> result = meter
            .Explorer("", new Pce<RealVector>(new LinearDecoderRegression(3), new PrintedSetting { Samples = 60, Rounds = 1 }))
            .Explore(
                CombinationLock.Create(3, 0, Emission.OneHot(3)),
                new() { States = 3, Checkpoint = new CheckpointFolder(_folder.Path) },
                new()
            );

        (result.Cost.Episodes - meter.Layers[0].Drawn.Episodes).Should().Be(3066);
    }

    [Theory]
    [InlineData("finished")]
    [InlineData("stopped")]
    [InlineData("format 1")]
    public void A_checkpoint_from_a_permuted_emission_is_refused_and_left_whole(string kind)
    {
        void Explore(int[] order, int lastRound = int.MaxValue) =>
            new Pce<RealVector>(new LinearDecoderRegression(3)).Explore(
                Lock(8, order),
                new()
                {
                    States = 3,
                    Episodes = 3000,
                    Checkpoint = new CheckpointFolder(_folder.Path),
                    Progress = new Listener(progress =>
                        _ = progress.Round > lastRound ? throw new OperationCanceledException() : 0
                    ),
                },
                new()
            );
        Action record = kind switch
        {
            "finished" => () => Explore([0, 1, 2]),
            "stopped" => () =>
                FluentActions.Invoking(() => Explore([0, 1, 2], lastRound: 2)).Should().Throw<OperationCanceledException>(),
            _ => () => Restore("checkpoint-1-pce"),
        };
        record();
        string[] files = Directory.GetFiles(_folder.Path);

        FluentActions
            .Invoking(() => Explore([2, 0, 1]))
            .Should()
            .Throw<InvalidDataException>()
            .WithMessage("*another environment*");
        Directory.GetFiles(_folder.Path).Should().BeEquivalentTo(files);
        Explore([0, 1, 2]);
    }

    [Fact]
    public void Observations_that_repeat_are_stored_once()
    {
        const int Dimension = 5000;
        var request = new ExplorationRequest { Episodes = 1000, Checkpoint = new CheckpointFolder(_folder.Path) };
        new Pce<RealVector>(new LinearDecoderRegression()).Explore(
            CombinationLock.Create(4, 0, Emission.OneHot(Dimension)),
            request,
            new()
        );

        // Three observations, and 24 bytes for each of at most 4,000 visits, and the envelopes.
        Directory
            .GetFiles(_folder.Path)
            .Sum(file => new FileInfo(file).Length)
            .Should()
            .BeLessThan((3 * 4 * Dimension) + 110_000);
    }

    public void Dispose() => _folder.Dispose();

    private static BlockMdp<RealVector> Lock(int horizon, int[] order) =>
        CombinationLock.Create(
            horizon,
            0,
            Emission.From((step, state, random) => Emission.OneHot(3).WithNoise(0.1).Emit(step, order[state], random))
        );

    private void Restore(string fixture)
    {
        foreach (string file in Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "Fixtures", fixture)))
        {
            File.Copy(file, _folder[Path.GetFileName(file)]);
        }
    }
}
