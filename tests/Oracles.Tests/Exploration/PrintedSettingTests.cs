using CsCheck;
using Oracles.Evaluation;
using Oracles.Exploration;
using Oracles.Regression;
using Oracles.Sampling;
using Oracles.Simulation;
using Oracles.Storage;

namespace Oracles.Tests.Exploration;

public sealed class PrintedSettingTests
{
    private static readonly TabularRegression<int> Table = new();
    private static readonly PolicyCover<int> FirstStep = new([
        [Policy.Uniform<int>(2)],
    ]);
    private static readonly BlockMdp<int> Tiny = new(Cases.Load("tiny").Model, Cases.Visible);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_printed_algorithms_solve_tiny_in_S_times_H_rounds(bool resets)
    {
        IResetRewardFreeRL<int> explorer = resets
            ? new Pcr<int>(Table, new PrintedSetting())
            : new Pce<int>(Table, new PrintedSetting());
        ExplorationResult<int> result = explorer.Explore(Tiny, new() { States = 3 }, new());

        result.Gap(Tiny).Should().BeLessThanOrEqualTo(0.05);
        result.Rounds.Should().HaveCount(12);
        result
            .Cover.Policies.Should()
            .BeEquivalentTo(result.Rounds.SelectMany(round => round.Policies).Distinct(), options =>
                options.ComparingByValue<IPolicy<int>>()
            );
    }

    [Fact]
    public void The_contrastive_labels_have_the_papers_kinematics_as_their_means() =>
        Gen.Long
            .Check(
                seed =>
                {
                    var mdp = new BlockMdp<int>(HiddenModel.Random(2, 3, 2, seed, branching: 3), Cases.Visible);
                    var datasets = new List<TwoContextData<int>>();
                    var spy = new PairOracle<int>(
                        (data, context) =>
                        {
                            datasets.Add(data);
                            return Table.Fit(data, context);
                        }
                    );
                    var setting = new PrintedSetting
                    {
                        Samples = 20_000,
                        Rounds = 1,
                        Candidates = 1,
                    };

                    new Pce<int>(spy, setting).Explore(mdp, new() { States = 3 }, new() { Seed = seed });

                    double[] marginal = Visitation.Of(mdp.Model, (_, _, _) => 0.5)[1];
                    foreach ((int action, TwoContextData<int> data) in datasets.Take(2).Index())
                    {
                        foreach (
                            var cell in Enumerable
                                .Range(0, data.Count)
                                .GroupBy(
                                    sample => (State: data.First.Span[sample], Next: data.Second.Span[sample]),
                                    sample => data.Labels.Span[sample]
                                )
                        )
                        {
                            double chance = mdp.Model.Transition(1, cell.Key.State, action)[cell.Key.Next];
                            cell.Average()
                                .Should()
                                .BeApproximately(chance / (chance + marginal[cell.Key.Next]), Cases.Tolerance(cell.Count()));
                        }
                    }
                },
                cases: 8
            );

    [Fact]
    public void Epcrs_labels_have_the_papers_weights_as_their_means()
    {
        const int Samples = 20_000;
        var mdp = new BlockMdp<int>(
            new(
                2,
                [1, 0],
                [
                    [
                        [0.8, 0.2],
                        [0.4, 0.6],
                    ],
                    [
                        [1, 0],
                        [1, 0],
                    ],
                ]
            ),
            Cases.Visible
        );
        var fits = new List<IPredictor<int>>();
        var spy = new SingleOracle<int>(
            (data, context) =>
            {
                fits.Add(Table.Fit(data, context));
                return fits[^1];
            }
        );

        new Epcr<int>(
            spy,
            new()
            {
                Samples = Samples,
                TestObservations = 2,
                Separation = 0.1,
                RewardWidth = 0.1,
            }
        ).Extend(mdp, FirstStep, [], new()).Should().HaveCount(2);

        // Both test observations are in state 0, so w(x′; i, a) = P(x′ | 0, a) / (2 Σ_a P(x′ | 0, a)).
        fits[0].Predict(0).Should().BeApproximately(0.8 / 2.4, Cases.Tolerance(Samples / 3));
        fits[1].Predict(1).Should().BeApproximately(0.6 / 1.6, Cases.Tolerance(Samples / 3));
    }

    [Fact]
    public void Half_of_the_roll_ins_come_from_the_backup_cover()
    {
        const int Samples = 2000;
        var states = new List<int>();
        var spy = new PairOracle<int>(
            (data, context) =>
            {
                states.AddRange(states.Count == 0 ? data.First.ToArray() : []);
                return Table.Fit(data, context);
            }
        );
        IPolicy<int> zero = Policy.From<int>(2, (_, _) => 0),
            one = Policy.From<int>(2, (_, _) => 1);

        new Epce<int>(spy, new() { Samples = Samples }).Extend(
            new Scripted<int>(3, 2, (_, action, _) => action),
            new([
                [zero],
                [zero],
            ]),
            [one],
            new()
        );

        states.Average().Should().BeApproximately(0.5, Cases.Tolerance(Samples));
    }

    [Fact]
    public void Later_rounds_get_the_policies_that_earlier_ones_kept_and_an_overfull_step_is_dropped()
    {
        var backups = new List<IReadOnlyList<IPolicy<int>>>();
        var loop = new OuterLoop<int>(
            (_, covers, backupCover, _) =>
            {
                backups.Add(backupCover);
                return [.. Enumerable.Range(0, covers.Horizon == 2 ? 3 : 2).Select(_ => Policy.Uniform<int>(2))];
            },
            new() { Rounds = 2 },
            kinematicsFits: 0
        );
        ExplorationResult<int> result = loop.Run(Tiny, new() { States = 2 }, new(), null);

        result
            .Rounds.Select(round => Enumerable.Range(1, 4).Select(step => round[step].Count))
            .Should()
            .AllSatisfy(sizes => sizes.Should().Equal(1, 2, 0, 2));
        backups.Select(backup => backup.Count).Should().Equal(0, 0, 0, 5, 5, 5);
        backups[^1].Should().Equal(result.Rounds[0].Policies);
    }

    [Fact]
    public void A_step_that_every_round_drops_is_reported()
    {
        ExplorationResult<int> result = new Pce<int>(Table, new PrintedSetting { Rounds = 1, Separation = 1e-9 }).Explore(
            Tiny,
            new() { States = 2 },
            new()
        );

        result.Cover[4].Should().BeEmpty();
        result.Warnings.Should().ContainSingle().Which.Should().StartWith("Steps 2-4: no round kept a policy");
    }

    [Theory]
    [InlineData(1, "Step 2: no round")]
    [InlineData(2, "Steps 2-4: no round")]
    public void Steps_that_no_round_came_to_are_not_blamed_on_the_bound(int lastRound, string start)
    {
        // Every step is overfull, and the episodes run out at step 3 of the last round.
        int calls = 0;
        var loop = new OuterLoop<int>(
            (_, _, _, _) =>
                ++calls == (3 * lastRound) - 1
                    ? throw new OutOfEpisodesException()
                    : [Policy.Uniform<int>(2), Policy.Uniform<int>(2)],
            new(),
            kinematicsFits: 0
        );

        IReadOnlyList<ExplorationWarning> warnings = loop.Run(Tiny, new() { States = 1 }, new(), null).WarningDetails;

        warnings
            .Select(warning => (warning.Kind, warning.Step, warning.Figure))
            .Should()
            .Equal((WarningKind.TooFewEpisodes, 3, 1), (WarningKind.StateBoundTooLow, 2, 2));
        warnings[0].Message.Should().EndWith("Give the run more episodes.");
        warnings[1].Message.Should().StartWith(start);
    }

    [Fact]
    public void Each_step_of_each_round_is_recorded_and_then_reported()
    {
        using var folder = new TemporaryFolder();
        var heard = new List<(int Round, int Step, int Files)>();
        var request = new ExplorationRequest
        {
            States = 3,
            Checkpoint = new CheckpointFolder(folder.Path),
            Progress = new Listener(now => heard.Add((now.Round, now.Step, Directory.GetFiles(folder.Path, "*.bin").Length))),
        };

        new Pce<int>(Table, new PrintedSetting { Samples = 5, Rounds = 2 }).Explore(Tiny, request, new());

        heard.Should().Equal((1, 2, 1), (1, 3, 2), (1, 4, 3), (2, 2, 4), (2, 3, 5), (2, 4, 6));
    }

    [Fact]
    public void It_needs_a_bound_on_the_states_and_one_round_for_one_step()
    {
        var pce = new Pce<int>(Table, new PrintedSetting());
        var single = new Scripted<int>(1, 2, (_, _, _) => 0);

        pce.Explore(single, new() { States = 3 }, new()).Rounds.Should().ContainSingle();
        pce.Invoking(each => each.Explore(single, new(), new()))
            .Should()
            .Throw<ArgumentException>()
            .WithMessage("*needs a bound*");
    }

    [Fact]
    public void A_run_that_meets_the_cap_keeps_its_finished_rounds()
    {
        ExplorationResult<int> result = new Pce<int>(Table, new PrintedSetting()).Explore(
            Tiny,
            new() { States = 3, Episodes = 50_000 },
            new()
        );

        result.Cost.Episodes.Should().BeLessThanOrEqualTo(50_000);
        result.Gap(Tiny).Should().BeLessThanOrEqualTo(0.05);
        result.Warnings.Should().ContainSingle().Which.Should().StartWith("The episodes ran out in round 2");
    }
}
