using Oracles.Exploration;
using Oracles.Metering;
using Oracles.Regression;
using Oracles.Simulation;
using Oracles.Storage;

namespace Oracles.Tests.Storage;

public sealed class CheckpointTests : IDisposable
{
    // The actions are nearly tied, so sampling noise calls for a second round.
    private static readonly BlockMdp<RealVector> Mdp = new(
        new HiddenModel(4, [0.5, 0.5], [[[0.7, 0.3], [0.72, 0.28]], [[0.3, 0.7], [0.32, 0.68]]]),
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
            : new PracticalSetting { Rounds = 2 };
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
    public void A_checkpoint_of_format_1_still_resumes()
    {
        // A resumed run must ask for the recorded draws, so this also fails if a release changes what the default setting draws.
        Array.ForEach(["000001.bin", "000002.bin"], name =>
            File.Copy(Path.Combine(AppContext.BaseDirectory, "Fixtures", "checkpoint-1", name), _folder[name])
        );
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

    public void Dispose() => _folder.Dispose();
}
