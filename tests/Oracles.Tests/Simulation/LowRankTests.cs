using CsCheck;
using Oracles.Reductions;
using Oracles.Regression;
using Oracles.Simulation;

namespace Oracles.Tests.Simulation;

public sealed class LowRankTests
{
    private const int Samples = 4000;

    [Fact]
    public void The_embedding_reproduces_the_transition_law() =>
        Gen.Long.Check(
            seed =>
            {
                // Four observations, two to a state; the decoder and the laws change with the step.
                HiddenModel laws = HiddenModel.Random(3, 4, 2, seed, branching: 4);
                static int Decode(int step, int observation) => step == 1 ? observation / 2 : observation % 2;
                var mdp = new GeneralizedBlockMdp<int>(
                    3,
                    2,
                    2,
                    _ => 2,
                    Decode,
                    (step, state, action, random) => random.NextIndex(laws.Transition(step, state, action))
                );
                LowRankMdp<int> lowRank = mdp.ToLowRank();
                RandomStream random = new Seed(seed).CreateStream();

                lowRank.Features(1, 2, 0).Should().Equal(0, 0, 1, 0);
                foreach (IEpisodicEnvironment<int> environment in new IEpisodicEnvironment<int>[] { mdp, lowRank })
                {
                    int[] ends =
                    [
                        .. Enumerable.Range(0, Samples).Select(_ => environment.After(random, observation => observation, 0, 1)),
                    ];
                    foreach (int end in Enumerable.Range(0, 4))
                    {
                        double expected = Enumerable
                            .Range(0, 4)
                            .Sum(middle => laws.Transition(1, 1, 0)[middle] * laws.Transition(2, middle % 2, 1)[end]);
                        (ends.Count(each => each == end) / (double)Samples)
                            .Should()
                            .BeApproximately(expected, Cases.Tolerance(Samples));
                    }
                }
            },
            cases: 5
        );

    [Fact]
    public void Signed_features_give_their_inner_products()
    {
        LowRankMdp<int> mdp = LowRankMdp.FromTables(
            2,
            [1, 0],
            [
                [
                    [1, -0.3],
                ],
                [
                    [1, 0.5],
                ],
            ],
            [
                [0.5, 1],
                [0.5, -1],
            ]
        );
        RandomStream random = new Seed(0).CreateStream();
        Enumerable
            .Range(0, Samples)
            .Average(_ => mdp.After(random, observation => observation, 0))
            .Should()
            .BeApproximately(0.8, Cases.Tolerance(Samples));
    }

    [Fact]
    public void Features_that_give_no_distribution_are_refused_by_state_and_action()
    {
        FluentActions
            .Invoking(() =>
                LowRankMdp.FromTables(
                    2,
                    [1, 0],
                    [
                        [
                            [1, 0],
                        ],
                        [
                            [1, 0.7],
                        ],
                    ],
                    [
                        [0.5, 1],
                        [0.5, -1],
                    ]
                )
            )
            .Should()
            .Throw<ArgumentException>()
            .WithMessage("*state 1 and action 0*outcome 1 has probability -0.*");
        LowRankMdp
            .FromMixture(2, 2, 2, _ => "start", (_, _, _) => [0.5, 0.6], (_, _, _) => "end")
            .Invoking(mdp => mdp.After(new Seed(0).CreateStream(), _ => 0, 1))
            .Should()
            .Throw<ArgumentException>()
            .WithMessage("*state start and action 1*total is 1.1*");
    }

    [Fact]
    public void Low_rank_regression_fits_each_action_apart()
    {
        var data = new OneContextData<string>(new[] { "a", "a", "b", "a", "b" }, new[] { 1, 0, 1, 0.25, 0.25 });
        double[] predictions = new double[6];

        new ActionByAction<string>(new TabularRegression<string>())
            .Fit(data, new[] { 0, 0, 0, 2, 2 }, 3, new())
            .Predict(["a", "b"], predictions);

        predictions.Should().Equal(0.5, 0.5, 0.25, 1, 0.5, 0.25);
    }
}
