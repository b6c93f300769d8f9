using System.Collections.Concurrent;
using Oracles.Evaluation;
using Oracles.Exploration;
using Oracles.Metering;
using Oracles.Planning;
using Oracles.Regression;
using Oracles.Simulation;

namespace Oracles.Tests.Exploration;

/// <summary>Which steps are fitted when, and on which threads.</summary>
public sealed class FrontierTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void States_are_found_beyond_steps_that_have_only_one(int seed)
    {
        // Two locks of six steps, with three steps of one state between them. In so much noise a few samples show nothing.
        HiddenModel model = CombinationLock.Create(15, seed, Emission.OneHot(3)).Model;
        double[] Row(int step, int state, int action) =>
            step is >= 6 and < 9 ? [1, 0, 0] : model.Transition(step, state, action).ToArray();
        double[][][] Table(int step) =>
            [
                .. Enumerable
                    .Range(0, 3)
                    .Select(state => Enumerable.Range(0, 10).Select(action => Row(step, state, action)).ToArray()),
            ];
        var mdp = new BlockMdp<RealVector>(
            new(15, model.Initial.ToArray(), [.. Enumerable.Range(1, 14).Select(Table)]),
            Emission.OneHot(3).WithDistractors(20).WithNoise(0.1).WithRotation(seed)
        );

        ExplorationResult<RealVector> result = new Pce<RealVector>(new LinearDecoderRegression(3)).Explore(
            mdp,
            new() { States = 3, Episodes = 10_000 },
            new() { Seed = seed }
        );

        CoverEvaluation.Of(result.Cover, mdp).Gap.Should().BeLessThan(0.05);
    }

    [Fact]
    public void A_long_lock_is_not_fitted_again_and_again_where_no_episode_has_yet_arrived()
    {
        var meter = new CostMeter();
        var explorer = new Pce<RealVector>(meter.TwoContext("oracle", new LinearDecoderRegression(3)));

        explorer.Explore(CombinationLock.Create(40, 0), new() { States = 3, Episodes = 4000 }, new());

        // Seeds 0 to 3 make 462 to 473 fits, and 514 to 580 if no step waits.
        meter.Layers.Single().Calls.Should().BeLessThan(500);
    }

    // The lock of 500 steps depends on these fits, and takes too long for a test.
    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, 2)]
    public void A_step_is_fitted_again_when_a_small_cluster_triples_but_not_when_a_large_one_grows(int state, int fits)
    {
        (ClusterModel<int> model, CostMeter meter) = (Pooled.Model([.. Into(0, 38), .. Into(1, 2)]), new());
        var learner = new StepLearner<int>(model, 2, meter.OneContext("oracle", new TabularRegression<int>()), 2);
        static IEnumerable<(int, int, int)> Into(int state, int count) => Enumerable.Repeat((0, state, state), count);

        learner.Update(reachesHorizon: true, new());
        Pooled.Add(model, Into(state, 4));
        learner.Update(reachesHorizon: true, new())?.Last();

        meter.Layers.Single().Calls.Should().Be(fits);
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(2, false)]
    public void A_fit_is_postponed_only_if_every_visit_is_recognised(int state, bool isPostponed)
    {
        ClusterModel<int> model = Pooled.Model([.. Enumerable.Repeat((0, 0, 0), 38), (0, 1, 1), (0, 1, 1)]);
        var learner = new StepLearner<int>(model, 2, new TabularRegression<int>(), 3);
        learner.Update(reachesHorizon: true, new());
        Pooled.Add(model, Enumerable.Repeat((0, 1, state), 4));
        Clustering<int> before = model[2];

        Postponed? rest = learner.Update(reachesHorizon: true, new());
        rest?.Aside();

        (model[2] == before).Should().Be(isPostponed, "another thread may be at the next step");
        rest?.Last();
        model[2].Sizes.Where(size => size > 0).Should().BeEquivalentTo(isPostponed ? [38, 6] : new[] { 38, 2, 4 });
    }

    [Theory]
    [InlineData(5, 1)]
    [InlineData(40, 4)]
    public void What_a_job_postpones_follows_it_and_ends_only_after_all_the_others(int horizon, int threads)
    {
        ConcurrentQueue<(string Part, int Step)> done = new();

        new StepSweep(horizon, 3, isThreadSafe: true).ForwardsPostponing(new() { Threads = threads }, (step, _) =>
        {
            Thread.Sleep(step % 3);
            done.Enqueue(("job", step));
            return step % 2 == 0 ? new(() => done.Enqueue(("aside", step)), () => done.Enqueue(("last", step))) : null;
        });

        done.SkipWhile(each => each.Part != "last").Should().OnlyContain(each => each.Part == "last");
        Enumerable
            .Range(1, horizon)
            .Select(step => string.Join(' ', done.Where(each => each.Step == step).Select(each => each.Part)))
            .Should()
            .Equal(Enumerable.Range(1, horizon).Select(step => step % 2 == 0 ? "job aside last" : "job"));
    }

    [Theory]
    [InlineData(1, 3, 1)]
    [InlineData(12, 100, 2)]
    [InlineData(13, 3, 4)]
    [InlineData(100, 3, 4)]
    public void A_sweep_does_each_step_once_and_neighbours_in_one_order_on_any_threads(int horizon, int widest, int threads)
    {
        // The test runner can hold all of the pool's threads, and then no two jobs would ever run at once.
        ThreadPool.GetMinThreads(out int workers, out int ports);
        ThreadPool.SetMinThreads(Math.Max(workers, 8), ports);

        // For each two steps that touch a common one, whether one was over before the other began.
        (bool Before, bool After)[] Order(int count)
        {
            (int clock, int[] starts, int[] ends) = (0, new int[horizon], new int[horizon]);
            new StepSweep(horizon, widest, isThreadSafe: true).Forwards(new() { Threads = count }, (step, _) =>
            {
                starts[step - 1] = Interlocked.Increment(ref clock);
                Thread.Sleep(1 + (step % 3));
                ends[step - 1] = Interlocked.Increment(ref clock);
            });
            clock.Should().Be(2 * horizon);
            ends.Should().NotContain(0);
            return
            [
                .. from later in Enumerable.Range(0, horizon)
                from earlier in new[] { later - 1, later - 2 }
                where earlier >= 0
                select (ends[earlier] < starts[later], ends[later] < starts[earlier]),
            ];
        }

        Order(threads).Should().Equal(Order(1));
    }
}
