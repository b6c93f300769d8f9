using Oracles.Exploration;
using Oracles.Planning;
using Oracles.Regression;
using Oracles.Sampling;
using Oracles.Simulation;
using Oracles.Storage;

namespace Oracles.Tests.Exploration;

/// <summary>Visits that are counted without their observations, and episodes that stop early.</summary>
public sealed class SparingTests
{
    // From the start, states 1 and 2 are entered alike. They swap the actions that lead to 0 and 3.
    private static readonly HiddenModel Swapped = new(
        3,
        [1, 0, 0, 0],
        [
            [
                [0, 0.5, 0.5, 0],
                [0, 0.5, 0.5, 0],
            ],
            [
                [1, 0, 0, 0],
                [0, 0, 0, 1],
            ],
            [
                [0, 0, 0, 1],
                [1, 0, 0, 0],
            ],
            [
                [0, 0, 0, 1],
                [0, 0, 0, 1],
            ],
        ]
    );

    private static readonly BlockMdp<RealVector> Random = new(HiddenModel.Random(5, 4, 2, 0, branching: 3), Cases.Noisy);

    // So low that a run draws its whole budget.
    private static readonly OracleContext Thorough = new() { Epsilon = 0.001 };

    [Fact]
    public void Ten_times_the_episodes_keep_no_more_observations()
    {
        (StepPool<RealVector> few, StepPool<RealVector> many) = (
            ModelOf(Explore(3000)).Pool[3],
            ModelOf(Explore(30_000)).Pool[3]
        );

        many.Count.Should().BeGreaterThan(8 * few.Count);
        many.Samples.Length.Should().BeLessThan(2 * few.Samples.Length).And.BeLessThan(many.Count / 10);
    }

    // The first action always has one outcome. The second has another in one try of so many.
    [Theory]
    [InlineData(2, 31, false, false)]
    [InlineData(2, 32, false, true)]
    [InlineData(2, 8, true, true)]
    [InlineData(8, 8, false, true)]
    [InlineData(8, 7, false, false)]
    public void A_pair_with_two_likely_outcomes_keeps_more_unless_they_repeat(int oneIn, int tries, bool repeat, bool isSpared)
    {
        int Seen(int episode) => repeat ? 0 : 2 * (episode + 1);
        IEnumerable<int> episodes = Enumerable.Range(0, 400 + tries);
        ClusterModel<int> model = Pooled.Model(
            episodes.Select(each => (Seen(each), each / 400, Seen(each) + (each >= 400 && each % oneIn == 0 ? 1 : 0)))
        );
        Pooled.Decode(model, 1, new Pooled.Cells(1, _ => 0));
        Pooled.Decode(model, 2, new Pooled.Cells(2, seen => seen % 2));

        (Sparing<int>.Of(model, new())[1]!.Like(Origins.None, cluster: 0, pairOut: 1) is not null).Should().Be(isSpared);
    }

    [Fact]
    public void Spared_visits_count_towards_the_chances()
    {
        ExplorationResult<RealVector> result = Explore(30_000);

        // The few hundred samples of a step would alone be four times as far off.
        double[] best = [.. Oracles.Evaluation.Visitation.Best(Random.Model)[2].Where(reach => reach > 0).Order()];
        result
            .LearnedSteps[2]
            .Clusters.Select(cluster => cluster.Reach)
            .Order()
            .Should()
            .Equal(best, (learned, exact) => Math.Abs(learned - exact) < 0.015);
    }

    [Fact]
    public void A_checkpoint_with_spared_visits_resumes_to_the_same_cover()
    {
        using var folder = new TemporaryFolder();
        ExplorationResult<RealVector> unbroken = Explore(6000, new CheckpointFolder(folder.Path));
        string[] files = [.. Directory.GetFiles(folder.Path).Order()];
        Array.ForEach(files[^2..], File.Delete);

        // Each observation takes 36 bytes, and the rest of its visit 24.
        files[..^2]
            .Sum(file => new FileInfo(file).Length)
            .Should()
            .BeLessThan(36 * ModelOf(unbroken).Pool[3].Count * Random.Horizon);
        ExplorationResult<RealVector> resumed = Explore(6000, new CheckpointFolder(folder.Path));

        Storage.CoverFileTests.Bytes(resumed.Cover).Should().Equal(Storage.CoverFileTests.Bytes(unbroken.Cover));
        (resumed.Cost, resumed.GapBound).Should().Be((unbroken.Cost, unbroken.GapBound));
    }

    [Fact]
    public void A_checkpoint_whose_spared_visits_lost_their_samples_is_refused()
    {
        using var folder = new TemporaryFolder();
        Explore(6000, new CheckpointFolder(folder.Path));
        string[] files = [.. Directory.GetFiles(folder.Path).Order()];
        File.Move(files[^1], files[0], overwrite: true);

        FluentActions
            .Invoking(() => Explore(6000, new CheckpointFolder(folder.Path)))
            .Should()
            .Throw<InvalidDataException>()
            .WithMessage("*000001.bin*refers to samples*");
    }

    [Fact]
    public void A_cell_that_turns_out_to_be_two_states_loses_its_spared_transitions()
    {
        var oracle = new LateOracle();
        var request = new ExplorationRequest
        {
            States = 4,
            Episodes = 8000,
            Progress = new Listener(progress => oracle.SeesAll |= progress.Cost.Queries > 5000),
        };
        var mdp = new BlockMdp<int>(Swapped, Cases.Visible);

        ExplorationResult<int> result = new Pcr<int>(oracle).Explore(mdp, request, Thorough);

        // Kept as one state's, they would give it nine tenths of the visits, and both outcomes of each action.
        ModelOf(result).Pool[2].Samples.Length.Should().BeLessThan(ModelOf(result).Pool[2].Count / 2);
        result
            .LearnedSteps[1]
            .Clusters.Take(2)
            .Should()
            .OnlyContain(cluster => Math.Abs(cluster.Reach - 0.5) < Cases.Tolerance(384));
        result.LearnedSteps[2].Clusters.Should().HaveCount(2).And.OnlyContain(cluster => cluster.Reach > 0.98);
        result.Gap(mdp).Should().Be(0);
    }

    [Theory]
    [InlineData(0.025, false, false)]
    [InlineData(0.025, true, true)]
    [InlineData(0.2, false, true)]
    public void A_sliver_that_behaves_like_its_cell_costs_it_no_transitions(double share, bool swaps, bool forgets)
    {
        // State 2 is entered as state 1 is, and either leaves as it does or swaps its actions.
        double[][] entering = [.. Enumerable.Repeat(new[] { 0, 1 - share, share, 0 }, 2)];
        double[][] Leaving(int state) =>
            [.. Enumerable.Range(0, 2).Select(action => Swapped.Transition(2, state, action).ToArray())];
        var hidden = new HiddenModel(
            3,
            [1, 0, 0, 0],
            [
                [entering, Leaving(1), Leaving(swaps ? 2 : 1), Leaving(3)],
            ]
        );
        var oracle = new LateOracle();
        ClusterModel<int> model = ModelOf(
            new Pcr<int>(oracle).Explore(
                new BlockMdp<int>(hidden, Cases.Visible),
                new() { States = 4, Episodes = 8000 },
                Thorough
            )
        );
        int tries = model.Counts[1].Tries.Sum();

        oracle.SeesAll = true;
        new StepLearner<int>(model, 2, oracle, 4).Review(testsAll: false, null, new());

        model[2].Occupied.Should().Be(2);
        (model.Counts[1].Tries.Sum() < tries).Should().Be(forgets);
    }

    [Theory]
    [InlineData(1, 0, false)]
    [InlineData(1, 9, false)]
    [InlineData(1, 12, true)]
    [InlineData(2, 2, false)]
    [InlineData(2, 3, true)]
    public void A_cell_is_divided_if_many_leave_it_or_a_few_start_a_new_one(int to, int leaving, bool isDivided)
    {
        var succession = new Succession(2);
        for (int sample = 0; sample < 100; sample++)
        {
            succession.Add(0, new(sample < leaving ? to : 3, IsRecognised: true));
            succession.Add(1, new(1, IsRecognised: false));
        }

        Fate[] fates = succession.Fates();

        fates.Select(fate => fate.Heir).Should().Equal(new Reading(3, true), new Reading(1, false));
        fates.Select(fate => fate.IsDivided).Should().Equal(isDivided, false);
    }

    [Theory]
    [InlineData(30, 1, true)]
    [InlineData(30, 2, false)]
    [InlineData(10, 1, false)]
    public void Cells_waver_if_a_sample_moves_from_one_settled_cell_to_another(int size, int to, bool wavers)
    {
        var succession = new Succession(2);
        for (int sample = 0; sample < size; sample++)
        {
            succession.Add(0, new(sample == 0 ? to : 0, IsRecognised: true));
            succession.Add(1, new(1, IsRecognised: true));
        }

        succession.Fates().Select(fate => fate.Wavers).Should().Equal(wavers, false);
    }

    [Fact]
    public void Where_states_overlap_nothing_is_spared()
    {
        // One observation in a hundred is nearer to another state's centre.
        var mdp = new BlockMdp<RealVector>(Random.Model, Emission.OneHot(8).WithNoise(0.26));

        ClusterModel<RealVector> model = ModelOf(
            new Pce<RealVector>(new LinearDecoderRegression(4)).Explore(mdp, new() { States = 4, Episodes = 6000 }, Thorough)
        );

        Enumerable.Range(1, mdp.Horizon).Should().Contain(step => model[step].HasWavered);
        Enumerable.Range(1, mdp.Horizon).Sum(step => model.Pool[step].Count - model.Pool[step].Samples.Length).Should().Be(0);
    }

    [Fact]
    public void An_episode_that_fell_off_the_lock_stops_and_every_step_is_counted()
    {
        long steps = 0;
        var mdp = new BlockMdp<RealVector>(CombinationLock.Create(30, 0).Model, Cases.Noisy, (_, _, _, _, _) =>
            0 * Interlocked.Increment(ref steps)
        );

        ExplorationResult<RealVector> result = Cases.Explore(mdp, 20_000);

        // An episode can try one wrong action, on average halfway. Played on to each plan's end they take 25 steps.
        result.Cost.Steps.Should().Be(steps).And.BeLessThan(19 * result.Cost.Episodes);
        result.Gap(mdp).Should().BeLessThan(0.01);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Episodes_that_go_on_keep_their_own_states_and_distractors(bool isLooped)
    {
        var stays = new HiddenModel(
            3,
            [0.5, 0.5],
            [
                [
                    [1, 0],
                ],
                [
                    [0, 1],
                ],
            ]
        );
        var mdp = new BlockMdp<RealVector>(stays, Emission.OneHot(2).WithDistractors(20, flip: 0));
        RandomStream random = new Seed(0).CreateStream();
        using IEpisodeBatch<RealVector> batch = isLooped
            ? new LoopedBatch<RealVector>(mdp, 12, random)
            : mdp.StartBatch(12, random);
        int[] places = [1, 2, 5, 7, 8, 11];
        RealVector[] before = [.. places.Select(place => Observation.Copy(batch.Observations[place]))];

        ((IThinningBatch)batch).Retain(places);
        batch.Step(new int[places.Length]);

        batch.Observations.ToArray().Should().Equal(before);
    }

    private static ExplorationResult<RealVector> Explore(long episodes, Checkpoint checkpoint = null) =>
        new Pce<RealVector>(new LinearDecoderRegression(4)).Explore(
            Random,
            new()
            {
                States = 4,
                Episodes = episodes,
                Checkpoint = checkpoint,
            },
            Thorough
        );

    private static ClusterModel<T> ModelOf<T>(ExplorationResult<T> result) => ((RunTrace<T>)result.Trace).Model;

    // Sure that states 1 and 2 are one, until it sees all.
    private sealed class LateOracle : IOneContextRegression<int>
    {
        public bool SeesAll { get; set; }

        public IPredictor<int> Fit(OneContextData<int> data, OracleContext context) => Predictor.FitOne(this, data, context);

        public IJointPredictor<int> FitJointly(IReadOnlyList<OneContextData<int>> datasets, OracleContext context) =>
            LabelMeans.Fit(
                datasets,
                new MergedDecoder<int>(new TabularDecoder<int>([0, 1, 2, 3]), [0, 0, 1, SeesAll ? 3 : 1, 2])
            );
    }
}
