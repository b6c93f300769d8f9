using MathNet.Numerics;
using Oracles.Evaluation;
using Oracles.Exploration;
using Oracles.Planning;
using Oracles.Regression;
using Oracles.Simulation;
using Oracles.Storage;

namespace Oracles.Tests.Exploration;

/// <summary>States that have several observations of their own, and so several cells.</summary>
public sealed class PieceTests
{
    [Theory]
    [InlineData("vectors", 3)]
    [InlineData("numbers", 3)]
    [InlineData("tokens", 3)]
    [InlineData("tokens", ExplorationRequest.AutoStates)]
    public void A_lock_with_twenty_observations_for_each_state_is_solved_without_a_warning(string look, int bound)
    {
        BlockMdp<RealVector> mdp = CombinationLock.Create(5, 0, Banks.Of(look, 3, 20, 0));

        ExplorationResult<RealVector> result = new Pce<RealVector>(new LinearDecoderRegression(bound)).Explore(
            mdp,
            new() { States = bound, Episodes = 8000 },
            new() { Threads = 1 }
        );

        CoverEvaluation.Of(result.Cover, mdp).Gap.Should().BeLessThan(0.05);
        result.Warnings.Should().BeEmpty();
    }

    [Fact]
    public void A_run_on_pieces_gives_the_same_cover_on_any_threads_and_from_its_checkpoint_and_it_can_be_saved()
    {
        BlockMdp<RealVector> mdp = CombinationLock.Create(14, 0, Banks.Of("vectors", 3, 6, 0));
        using var folder = new TemporaryFolder();
        byte[] Saved(string name, int threads, Checkpoint? checkpoint)
        {
            ExplorationResult<RealVector> result = new Pce<RealVector>(new LinearDecoderRegression(3)).Explore(
                mdp,
                new() { States = 3, Episodes = 5000, Checkpoint = checkpoint },
                new() { Threads = threads }
            );
            ((RunTrace<RealVector>)result.Trace!).Model[7].HasUnions.Should().BeTrue();
            CoverFile.Save(result.Cover, folder[name]);
            return File.ReadAllBytes(folder[name]);
        }

        byte[] alone = Saved("alone", 1, null);

        Saved("recorded", 4, new CheckpointFolder(folder["checkpoint"])).Should().Equal(alone);
        Saved("resumed", 2, new CheckpointFolder(folder["checkpoint"])).Should().Equal(alone);
        CoverEvaluation.Of(CoverFile.Load<RealVector>(folder["alone"]), mdp).Gap.Should().BeLessThan(0.05);
    }

    [Fact]
    public void A_table_of_twenty_times_the_bound_is_kept_and_joined_into_the_states()
    {
        BlockMdp<RealVector> mdp = DeepSea.Create(5, 0, Banks.Of("vectors", 5, 20, 0));

        ExplorationResult<RealVector> result = new Pce<RealVector>(new TabularRegression<RealVector>()).Explore(
            mdp,
            new() { States = 5, Episodes = 1500 },
            new()
        );

        // Each of the five columns has twenty cells, and one more is for values that the table lacks.
        Clustering<RealVector> row = ((RunTrace<RealVector>)result.Trace!).Model[5];
        row.Names.CountBy(cluster => cluster).Select(cluster => cluster.Value).Should().BeEquivalentTo([1, 20, 20, 20, 20, 20]);
    }

    [Fact]
    public void A_fit_is_shown_every_cell_of_a_union_however_rare()
    {
        ClusterModel<int> model = Pooled.Model(Enumerable.Range(0, 5000).Select(visit => (Math.Max(0, 30 - visit), 0, 0)));
        Pooled.Decode(model, 1, new Pooled.Cells(31, cell => cell));
        model.Replace(1, model[1].Regrouped(new int[31], doubtsUnions: true));

        int[] sample = FitSample.Of(model, 1, new(model, 1), byCluster: false, 0);

        sample.Select(model.Pool[1].ObservationOf).Distinct().Should().HaveCount(31);
        sample.Should().HaveCountLessThan(2500);
    }

    [Fact]
    public void States_that_swap_the_effects_of_two_actions_are_parted_though_their_pieces_were_joined()
    {
        double[][] Rows(int state) =>
            state == 0
                ?
                [
                    [1, 0],
                    [0, 1],
                ]
                :
                [
                    [0, 1],
                    [1, 0],
                ];
        var mdp = new BlockMdp<RealVector>(
            new HiddenModel(
                4,
                [0.5, 0.5],
                [
                    [Rows(0), Rows(1)],
                ]
            ),
            Banks.Of("vectors", 2, 12, 0)
        );
        var oracle = new TabularRegression<RealVector>();

        foreach (
            IResetRewardFreeRL<RealVector> explorer in new IResetRewardFreeRL<RealVector>[]
            {
                new Pce<RealVector>(oracle),
                new Pcr<RealVector>(oracle),
            }
        )
        {
            CoverEvaluation.Of(explorer.Explore(mdp, new() { States = 2 }, new()).Cover, mdp).Gap.Should().BeLessThan(0.05);
        }
    }

    [Fact]
    public void The_chance_of_a_cells_ways_is_that_of_drawing_them_from_an_urn()
    {
        // Two ways, taken 30 and 10 times in all, so the urn starts with ¾ and ¼.
        var counts = new WayCounts([Ways((0, 0, 2), (0, 1, 1)), Ways((0, 0, 28), (0, 1, 9))]);
        double[] other = counts.Empty();
        counts.Add(1, 1, other);

        Math.Exp(counts.Fit(0, other)).Should().BeApproximately(28.75 / 38 * (29.75 / 39) * (9.25 / 40), 1e-12);
        counts
            .Fit(1, counts.Empty())
            .Should()
            .BeApproximately(SpecialFunctions.BetaLn(28.75, 9.25) - SpecialFunctions.BetaLn(0.75, 0.25), 1e-9);
    }

    [Fact]
    public void A_state_that_has_lost_all_its_cells_shows_no_difference_whatever_the_rounding()
    {
        var counts = new WayCounts([Ways((0, 0, 7), (0, 1, 3)), Ways((0, 0, 11), (0, 1, 13))]);
        foreach (double share in Enumerable.Range(1, 99).Select(percent => percent / 100.0))
        {
            (double[] full, double[] emptied) = (counts.Empty(), counts.Empty());
            counts.Add(0, 1, full);
            counts.Add(1, share, emptied);
            counts.Add(1, -share, emptied);

            counts.Difference(full, emptied).Should().Be(0);
        }
    }

    [Fact]
    public void A_cell_that_has_tried_no_action_that_tells_two_states_apart_is_put_in_neither()
    {
        // Action s succeeds in state s alone, and action 2 in neither. The last two cells have tried only that.
        Profile Of(int state) => Ways((state, 1, 3), (1 - state, 0, 3), (2, 0, 3));
        Profile[] cells = [.. Enumerable.Range(0, 12).Select(cell => Of(cell / 7)), Ways((2, 0, 5)), Ways((2, 0, 5))];

        new Division(cells, needed: 3, doubted: 0.05)
            .Of([.. Enumerable.Range(0, 14)])
            .Select(part => string.Join(' ', part))
            .Should()
            .BeEquivalentTo("0 1 2 3 4 5 6", "7 8 9 10 11", "12 13");
    }

    [Fact]
    public void The_many_ways_into_another_state_do_not_hide_a_cut()
    {
        // Cells 0 to 29 are three states, entered alike and often, that one action each tells apart. The others have 240 ways in.
        Profile Good(int state) =>
            Ways([
                (-1, 0, 20),
                (-1, 1, 20),
                (-1, 2, 20),
                .. Enumerable.Range(0, 3).Select(action => (action, action == state ? 1 : 0, 3)),
            ]);
        Profile Dead() =>
            Ways([
                .. Enumerable.Range(3, 240).Select(way => (-1, way, 3)),
                .. Enumerable.Range(0, 3).Select(action => (action, 0, 20)),
            ]);
        Profile[] cells = [.. Enumerable.Range(0, 40).Select(cell => cell < 30 ? Good(cell / 10) : Dead())];

        new Division(cells, needed: 3)
            .Of([.. Enumerable.Range(0, 40)])
            .Should()
            .BeEquivalentTo(Enumerable.Range(0, 40).Chunk(10));
    }

    [Fact]
    public void One_state_is_not_cut_though_each_of_its_ways_in_is_taken_by_only_a_few_cells()
    {
        // Such ways are a random graph on the cells, which always has a better cut than the average.
        bool IsCut(int seed)
        {
            RandomStream random = new Seed(seed).CreateStream();
            Profile[] cells = [.. Enumerable.Range(0, 48).Select(_ => new Profile())];
            for (int visit = 0; visit < 400; visit++)
            {
                cells[random.Next(cells.Length)].Add(-1, visit / 4, 1);
            }

            return new Division(cells, needed: 3).Of([.. Enumerable.Range(0, cells.Length)]).Count() > 1;
        }

        // The evidence passes 3 by chance at most once in e³ = 20 times.
        Enumerable.Range(0, 40).Count(IsCut).Should().BeLessThanOrEqualTo(2);
    }

    [Fact]
    public void Many_first_states_that_each_share_an_outcome_with_a_few_others_are_no_pieces()
    {
        // As in Taxi: each action leads each state somewhere for certain, and one leads eight of them to the same place.
        ClusterModel<int> model = Pooled.Model(
            from state in Enumerable.Range(0, 160)
            from action in Enumerable.Range(0, 2)
            from again in Enumerable.Range(0, action == 0 ? 12 : 2)
            select (state, action, action == 0 ? state / 8 : 20 + state)
        );
        Pooled.Decode(model, 1, new Pooled.Cells(160, cell => cell));
        Pooled.Decode(model, 2, new Pooled.Cells(180, cell => cell));

        Pieces.Join(model.Counted(1), new(model, 1), bound: null).Should().BeNull();
    }

    [Theory]
    [InlineData(1, new[] { 0, 0, 0, 0, 0, 0, 0, 0, 1, 2 })]
    [InlineData(2, new[] { 0, 0, 0, 0, 0, 0, 0, 0, 0, 0 })]
    public void A_cell_of_one_visit_stays_apart_unless_no_action_follows(int step, int[] clusters)
    {
        ClusterModel<int> model = Pooled.Model([
            .. Enumerable.Range(0, 32).Select(visit => (visit % 8, 0, visit % 8)),
            (8, 0, 8),
            (9, 0, 9),
        ]);
        Pooled.Decode(model, step, new Pooled.Cells(10, cell => cell));

        Pieces.Join(model.Counted(step), new(model, step), bound: 2).Should().Equal(clusters);
    }

    [Fact]
    public void A_union_of_many_cells_admits_its_unseen_cells_and_needs_more_tries_of_a_random_action()
    {
        // 32 cells, of which 2 were met once. Action 0 has 32 tries, a quarter of which go another way; action 1 has 30.
        ClusterModel<int> model = Pooled.Model([
            .. Enumerable.Range(0, 32).Select(cell => (cell, 0, cell % 4 == 0 ? 1 : 0)),
            .. Enumerable.Range(0, 30).Select(cell => (cell, 1, 0)),
        ]);
        Pooled.Decode(model, 1, new Pooled.Cells(32, cell => cell));
        Pooled.Decode(model, 2, new Pooled.Cells(2, cell => cell));
        model.Replace(1, model[1].Regrouped(new int[32], doubtsUnions: true));

        (Loss joined, double unseen) = UntestedUnions.Of(model, Doubt.Of(model, new()), new());

        // It needs 16 · (32 / 2)^¾ = 128.
        joined.Size.Should().BeApproximately(0.25 * (1 - (32.0 / 128)), 1e-6);
        unseen.Should().BeApproximately(2.0 / 62, 1e-6);
    }

    [Fact]
    public void A_cell_that_never_tried_the_telling_action_is_in_the_wrong_union_half_of_the_time()
    {
        // Action 0 tells cells 0 to 9 from cells 10 to 19. Cell 20 has only tried the other, and is put with the first ten.
        ClusterModel<int> model = Pooled.Model([
            .. Enumerable.Range(0, 400).Select(visit => (visit % 20, 0, visit % 20 < 10 ? 1 : 0)),
            .. Enumerable.Range(0, 400).Select(visit => (visit % 20, 1, 0)),
            .. Enumerable.Repeat((20, 1, 0), 100),
        ]);
        Pooled.Decode(model, 1, new Pooled.Cells(21, cell => cell));
        Pooled.Decode(model, 2, new Pooled.Cells(2, cell => cell));
        model.Replace(1, model[1].Regrouped([.. Enumerable.Range(0, 21).Select(cell => cell / 10 % 2)], doubtsUnions: true));

        Misplacement
            .Of(model, 1, model[1].CellSizes())
            .Should()
            .Equal([0.5 * 100 / 500, 0, 0, 0], (found, right) => Math.Abs(found - right) < 1e-6);
    }

    // Each of these had a gap over 0.1 and no warning.
    [Theory]
    [InlineData(384)]
    [InlineData(716)]
    [InlineData(934)]
    [InlineData(1020)]
    [InlineData(1176)]
    public void Ppe_on_pieces_loses_little_or_warns(int number)
    {
        (ExplorationResult<RealVector> result, double gap) = RandomRun.Draw(number).InPieces().Explore();

        gap.Should().BeLessThanOrEqualTo(result.Warnings.Count > 0 ? 1 : 0.05);
    }

    private static Profile Ways(params (int Kind, int Way, int Count)[] counts)
    {
        var profile = new Profile();
        Array.ForEach(counts, each => profile.Add(each.Kind, each.Way, each.Count));
        return profile;
    }
}
