using MathNet.Numerics.LinearAlgebra;
using Oracles.Evaluation;
using Oracles.Exploration;
using Oracles.Planning;
using Oracles.Regression;
using Oracles.Simulation;

namespace Oracles.Tests.Planning;

public sealed class PsdpTests
{
    private static readonly TabularRegression<int> Table = new();
    private static readonly IPolicy<int>[] Uniform = [Policy.Uniform<int>(2)];

    // The observation is the last action.
    private static readonly Scripted<int> Echo = new(3, 2, (_, action, _) => action);

    [Fact]
    public void An_explorers_whole_cover_plans_for_the_last_step()
    {
        BlockMdp<int> mdp = CombinationLock.Create(4, 0, Cases.Visible);
        PolicyCover<int> cover = new Pce<int>(Table).Explore(mdp, new() { States = 3 }, new()).Cover;

        IPolicy<int> policy = new Psdp<int>(Table, 100).Optimize(
            mdp,
            Predictor.From<int>(end => end < 2 ? 1 : 0),
            cover,
            [],
            new()
        );

        // Only the right action at each of three steps avoids the dead state 2.
        Visitation.Of(mdp.Model, Visitation.Project(policy, mdp, samples: 1))[3][2].Should().Be(0);
    }

    [Fact]
    public void A_cover_for_another_environment_is_refused_in_plain_words()
    {
        static void Refused(Func<object> call, string message) => call.Should().Throw<ArgumentException>().WithMessage(message);
        var psdp = new Psdp<int>(Table, 1);
        IPredictor<int> reward = Predictor.From<int>(_ => 0);
        PolicyCover<int> whole = new([Uniform, Uniform, Uniform]);

        Refused(
            () => psdp.Optimize(Echo, reward, new(Enumerable.Repeat(Uniform, 4)), [], new()),
            "The cover has 4 steps*most 3*"
        );
        Refused(() => psdp.Optimize(Echo, reward, whole, [Policy.Uniform<int>(3)], new()), "*the environment's 2 actions*");
        Refused(() => Psdp.OverLowRank<int>(null, 1), "*oracle*");
        Refused(() => Psdp.OverLowRank(new LeastSquares(null), 0), "samples must be at least 1*");
        Refused(() => new Epce<int>(Table, new()).Extend(Echo, whole, [], new()), "The cover has 3 steps*at most 2*");
        Refused(
            () => new Epcr<int>(Table, new()).Extend(CombinationLock.Create(3, 0, Cases.Visible), whole, [], new()),
            "The cover has 3 steps*at most 2*"
        );
    }

    [Fact]
    public void Half_of_its_roll_ins_come_from_the_backup_cover_and_its_labels_are_coin_flips()
    {
        const int Samples = 2000;
        var datasets = new List<OneContextData<int>>();
        var spy = new SingleOracle<int>(
            (data, context) =>
            {
                datasets.Add(data);
                return Table.Fit(data, context);
            }
        );
        IPolicy<int>[] zero = [Policy.From<int>(2, (_, _) => 0)];

        new Psdp<int>(spy, Samples).Optimize(
            Echo,
            Predictor.From<int>(end => end == 0 ? 0.2 : 0.9),
            new([zero, zero]),
            [Policy.From<int>(2, (_, _) => 1)],
            new()
        );

        // Step 2 comes first. At step 1 either action is followed by the better one.
        datasets[0].Contexts.ToArray().Average().Should().BeApproximately(0.5, Cases.Tolerance(Samples));
        datasets
            .Select(data => data.Labels.ToArray().Average())
            .Should()
            .Equal([0.2, 0.9, 0.9, 0.9], (mean, expected) => Math.Abs(mean - expected) < Cases.Tolerance(Samples));
        datasets.Should().OnlyContain(data => data.Count == Samples && data.Labels.ToArray().All(y => y == 0 || y == 1));
    }

    [Fact]
    public void Over_low_rank_regression_it_is_optimal_where_no_finite_decoder_exists()
    {
        // From x in [0, 1], action 0 leads to the upper half with probability x, and action 1 with probability 1 − x.
        static double[] Features(double position, int action) =>
            action == 0 ? [1 - position, position] : [position, 1 - position];
        LowRankMdp<double> mdp = LowRankMdp.FromMixture(
            horizon: 3,
            actionCount: 2,
            rank: 2,
            random => random.NextDouble(),
            (_, position, action) => Features(position, action),
            (_, half, random) => (half + random.NextDouble()) / 2
        );
        var oracle = new LeastSquares(Features);
        IPolicy<double>[] uniform = [Policy.Uniform<double>(2)];

        IPolicy<double> policy = Psdp.OverLowRank(oracle, 1000)
            .Optimize(mdp, Predictor.From<double>(end => end < 0.5 ? 0 : 1), new([uniform, uniform]), [], new());

        RandomStream random = new Seed(0).CreateStream();
        new[] { 0.05, 0.45, 0.55, 0.95 }.Select(position => policy.Act(2, position, random)).Should().Equal(1, 1, 0, 0);
        oracle.Actions.Should().HaveCount(2).And.OnlyContain(actions => actions.Length == 2000);
        oracle.Actions[0][..1000].Average().Should().BeApproximately(0.5, Cases.Tolerance(1000));

        // Q₂ = ⟨φ, (0, 1)⟩. Either half is then worth E max(x, 1 − x) = 3/4, so Q₁ = ⟨φ, (3/4, 3/4)⟩.
        oracle
            .Weights.SelectMany(weights => weights)
            .Should()
            .Equal([0, 1, 0.75, 0.75], (weight, expected) => Math.Abs(weight - expected) < 2 * Cases.Tolerance(2000));
    }

    private sealed class LeastSquares(Func<double, int, double[]> features) : ILowRankRegression<double>
    {
        public List<int[]> Actions { get; } = [];

        public List<double[]> Weights { get; } = [];

        public IJointPredictor<double> Fit(
            OneContextData<double> data,
            ReadOnlyMemory<int> actions,
            int actionCount,
            OracleContext context
        )
        {
            double[] weights = Matrix<double>
                .Build.DenseOfRowArrays(data.Contexts.ToArray().Zip(actions.ToArray(), features))
                .Solve(Vector<double>.Build.Dense(data.Labels.ToArray()))
                .ToArray();
            Actions.Add(actions.ToArray());
            Weights.Add(weights);
            return new StackedPredictor<double>([
                .. Enumerable
                    .Range(0, actionCount)
                    .Select(action =>
                        Predictor.From<double>(position => Greedy.Expectation(features(position, action), weights))
                    ),
            ]);
        }
    }
}
