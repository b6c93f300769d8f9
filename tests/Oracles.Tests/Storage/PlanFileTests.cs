using Oracles.Exploration;
using Oracles.Planning;
using Oracles.Reductions;
using Oracles.Regression;
using Oracles.Simulation;
using Oracles.Storage;

namespace Oracles.Tests.Storage;

public sealed class PlanFileTests : IDisposable
{
    private static readonly BlockMdp<RealVector> Lock = CombinationLock.Create(4, 0);
    private static readonly IRewardPlanner<RealVector> Planner = Cases.Explore(Lock, 3000).Planner;

    private readonly TemporaryFolder _folder = new();

    private string File => _folder["plan.bin"];

    [Fact]
    public void A_plan_for_learned_rewards_acts_as_it_did_before_it_was_saved() => ShouldSurvive(Planner.Plan(new()));

    [Fact]
    public void A_plan_for_a_function_is_saved_through_a_codec_and_says_so()
    {
        Func<int, RealVector, int, double> reward = (step, observation, action) => action == step ? observation[0] : 0;
        RewardPlan<RealVector> plan = Planner.Plan(reward, new());

        Saving(plan.Policy).WithMessage("The plan's reward is a function*Codec for Func<Int32, RealVector, Int32, Double>*");
        ShouldSurvive(plan, Codec.For("reward/1", (_, _) => { }, _ => reward));
    }

    [Fact]
    public void Rewards_that_were_fitted_without_some_action_are_saved()
    {
        IJointPredictor<string> fitted = new ActionByAction<string>(new TabularRegression<string>()).Fit(
            new(new[] { "a", "b", "a", "b" }, new[] { 1, 0, 0.25, 0 }),
            new[] { 0, 0, 2, 2 },
            3,
            new()
        );
        var rule = new RewardRule<string>(new LearnedRewards<string>(fitted, -1, 4), new SingleCell<string>(), [0, 0, 0.5]);

        PlanFile.Save(new RewardPlan<string>(new RewardPolicy<string>(3, [rule]), 0), File);

        // Action 1 gets the mean label, 5/16.
        ((RewardPolicy<string>)PlanFile.Load<string>(File).Policy).Rules[0].Choose(["a", "b"]).Should().Equal((0, 3), (1, 0.25));
    }

    [Fact]
    public void What_cannot_be_saved_is_named_as_its_user_knows_it()
    {
        static IPolicy<T> Greedy<T>(IPredictor<T> value) => new GreedyPolicy<T>(1, [new(new StackedPredictor<T>([value]), [1])]);
        static IPredictor<T> Fit<T>(IOneContextRegression<T> oracle, T context) =>
            oracle.Fit(new(Enumerable.Repeat(context, 40).ToArray(), new double[40]), new());
        var table = new TabularRegression<int>();

        Saving(Policy.From<int>(2, (_, _) => 0)).WithMessage("What Policy.From makes of a function cannot be stored*");
        Saving(Greedy(Predictor.From<int>(_ => 0))).WithMessage("What Predictor.From makes*");
        Saving(Greedy(Fit(new FiniteClassRegression<int>(1, [_ => 0]), 0))).WithMessage("What FiniteClassRegression fits*");
        Saving(Greedy(Fit(new OneRed<int>(new Pce<Augmented<int>>(new TwoAug<int>(table)), 1), 0)))
            .WithMessage("What an oracle of Oracles.Reductions fits*");
        Saving(Greedy(Fit(new TabularRegression<(int, int)>(), (0, 0)))).WithMessage("A ValueTuple<Int32, Int32> cannot be*");
    }

    public void Dispose() => _folder.Dispose();

    private FluentAssertions.Specialized.ExceptionAssertions<NotSupportedException> Saving<T>(IPolicy<T> policy) =>
        FluentActions.Invoking(() => PlanFile.Save(new RewardPlan<T>(policy, 0), File)).Should().Throw<NotSupportedException>();

    private void ShouldSurvive(RewardPlan<RealVector> plan, params Codec[] codecs)
    {
        static IEnumerable<int> Actions(IPolicy<RealVector> policy)
        {
            RandomStream random = new Seed(0).CreateStream();
            return from step in Enumerable.Range(1, Lock.Horizon)
                   from sample in Enumerable.Range(0, 60)
                   select policy.Act(step, Lock.Emission.Emit(step, sample % 3, random), random);
        }

        PlanFile.Save(plan, File, codecs);
        RewardPlan<RealVector> loaded = PlanFile.Load<RealVector>(File, codecs);

        loaded.PredictedReturn.Should().Be(plan.PredictedReturn).And.NotBe(0);
        Actions(loaded.Policy).Should().Equal(Actions(plan.Policy)).And.Contain(action => action > 0);
    }
}
