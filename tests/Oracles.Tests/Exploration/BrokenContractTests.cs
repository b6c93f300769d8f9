using Oracles.Evaluation;
using Oracles.Exploration;
using Oracles.Metering;
using Oracles.Planning;
using Oracles.Regression;
using Oracles.Simulation;

namespace Oracles.Tests.Exploration;

public sealed class BrokenContractTests
{
    private static readonly TabularRegression<int> Table = new();
    private static readonly BlockMdp<int> Lock = CombinationLock.Create(3, 0, Cases.Visible);
    private static readonly PrintedSetting Small = new()
    {
        Samples = 10,
        TestObservations = 1,
        Rounds = 1,
    };
    private static readonly ExplorationRequest Request = new() { States = 3 };

    [Theory]
    [InlineData("Start")]
    [InlineData("StartBatch")]
    [InlineData("Save")]
    [InlineData("Reset")]
    public void The_method_that_returned_null_is_named_through_any_wrapper(string method)
    {
        IResetEnvironment<int> broken = new Broken(method);
        var explorer = new Pcr<int>(Table, Small);

        Fails(() => explorer.Explore(broken, Request, new()), $"The *'s {method} returned null.");
        Fails(() => new CostMeter().ResetExplorer("", explorer).Explore(broken, Request, new()), $"*{method} returned null.");
        if (method != "StartBatch")
        {
            Fails(() => explorer.Explore(broken.Select(state => state), Request, new()), $"*{method} returned null.");
        }
    }

    [Fact]
    public void An_environment_without_batches_is_told_of_a_null_from_Start() =>
        Fails(() => new Pce<int>(Table).Explore(new NullStart(), Request, new()), "The environment's Start returned null.");

    [Fact]
    public void An_oracle_that_returns_null_is_named()
    {
        const string Message = "The oracle's Fit returned null.";
        var single = new SingleOracle<int>((_, _) => null);

        Fails(() => new Pce<int>(new PairOracle<int>((_, _) => null), Small).Explore(Lock, Request, new()), Message);
        Fails(() => new Pcr<int>(single, Small).Explore(Lock, Request, new()), Message);
        Fails(() => Optimize(single), Message);
    }

    [Fact]
    public void A_policy_refuses_an_observation_with_NaN()
    {
        BlockMdp<RealVector> mdp = CombinationLock.Create(3, 0);
        ExplorationResult<RealVector> result = Cases.Explore(mdp, 1000);
        float[] bad = mdp.Start(new Seed(0).CreateStream()).Observation.Span.ToArray();
        bad[2] = float.NaN;

        foreach (IPolicy<RealVector> policy in new[] { result.Cover[3][0], result.Planner.Plan(new()).Policy })
        {
            policy
                .Invoking(each => each.Act(2, bad, new Seed(0).CreateStream()))
                .Should()
                .Throw<ArgumentException>()
                .WithMessage("The observation at step 2 has NaN in coordinate 2*");
            policy
                .Invoking(each => each.GetProbabilities(1, [bad], new double[mdp.ActionCount]))
                .Should()
                .Throw<ArgumentException>();
        }
    }

    [Fact]
    public void No_action_is_chosen_by_a_prediction_or_a_probability_that_is_NaN()
    {
        IPolicy<int> undecided = new Undecided();

        Fails(() => Optimize(new SingleOracle<int>((_, _) => Predictor.From<int>(_ => double.NaN))), "*prediction is NaN*");
        Fails(() => undecided.Act(1, 0, new Seed(0).CreateStream()), "The policy's probability of an action is NaN*");
        Fails(
            () =>
                CoverEvaluation.Of(
                    new([
                        [undecided],
                        [undecided],
                        [undecided],
                    ]),
                    Lock
                ),
            "*probability of an action is NaN*"
        );
    }

    [Fact]
    public void A_kinematics_or_a_reward_out_of_range_is_named()
    {
        IPredictor<int> two = Predictor.From<int>(_ => 2);
        var explorer = new Pcr<int>(new SingleOracle<int>((_, _) => two), Small);
        PolicyCover<int> first = new([[Policy.Uniform<int>(Lock.ActionCount)]]);

        Fails(() => explorer.Explore(Lock, Request, new()), "The oracle's prediction is 2, but must be in [0, 1].");
        Fails(() => new Psdp<int>(Table, 1).Optimize(Lock, two, first, [], new()), "The reward is 2, but must be in [0, 1].");
    }

    private static void Fails(Func<object> call, string message) =>
        call.Should().Throw<ContractViolationException>().WithMessage(message);

    private static IPolicy<int> Optimize(IOneContextRegression<int> oracle)
    {
        IPolicy<int>[] uniform = [Policy.Uniform<int>(Lock.ActionCount)];
        return new Psdp<int>(oracle, 5).Optimize(Lock, Predictor.From<int>(_ => 1), new([uniform, uniform]), [], new());
    }

    private sealed class Undecided : IPolicy<int>
    {
        public int ActionCount => Lock.ActionCount;

        public void GetProbabilities(int step, ReadOnlySpan<int> observations, Span<double> probabilities)
        {
            probabilities.Fill(1.0 / ActionCount);
            probabilities[0] = double.NaN;
        }
    }

    private sealed class NullStart : IEpisodicEnvironment<int>
    {
        public int Horizon => 2;

        public int ActionCount => 2;

        public IEpisode<int> Start(RandomStream random) => null;
    }

    private sealed class Broken(string method) : IResetEnvironment<int>, IResetHandle<int>
    {
        public int Horizon => Lock.Horizon;

        public int ActionCount => Lock.ActionCount;

        public IEpisode<int> Start(RandomStream random) => method == "Start" ? null : Lock.Start(random);

        public IEpisodeBatch<int> StartBatch(int count, RandomStream random) => null;

        public IResetHandle<int> Save(IEpisode<int> episode) => method == "Save" ? null : this;

        public IEpisode<int> Reset(RandomStream random) => method == "Reset" ? null : Lock.Start(random);
    }
}
