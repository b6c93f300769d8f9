using CsCheck;
using Oracles.Evaluation;
using Oracles.Numerics;
using Oracles.Simulation;
using Oracles.Testing;

namespace Oracles.Tests.Simulation;

public sealed class BlockMdpTests
{
    private const int Samples = 4000;

    [Fact]
    public void Episodes_batches_and_resets_follow_the_model() =>
        Gen.Long.Check(
            seed =>
            {
                var mdp = new BlockMdp<RealVector>(HiddenModel.Random(3, 4, 2, seed), Emission.OneHot(4));
                RandomStream random = new Seed(seed).CreateStream();
                static int State(RealVector observation) => observation.Span.IndexOf(1f);
                static void Follows(IEnumerable<int> states, ReadOnlySpan<double> law)
                {
                    int[] drawn = [.. states];
                    Enumerable
                        .Range(0, law.Length)
                        .Select(state => drawn.Count(each => each == state) / (double)Samples)
                        .Should()
                        .Equal(law.ToArray(), (seen, expected) => Math.Abs(seen - expected) <= Cases.Tolerance(Samples));
                }

                double[] expected = Visitation.Of(mdp.Model, (step, _, action) => action == step - 1 ? 1 : 0)[2];
                Follows(Enumerable.Range(0, Samples).Select(_ => mdp.After(random, State, 0, 1)), expected);

                using IEpisodeBatch<RealVector> batch = mdp.StartBatch(Samples, random);
                batch.Step(new int[Samples]);
                batch.Step([.. Enumerable.Repeat(1, Samples)]);
                Follows(batch.Observations.ToArray().Select(State), expected);

                IEpisode<RealVector> start = mdp.Start(random);
                IResetHandle<RealVector> handle = mdp.Save(start);
                Follows(
                    Enumerable
                        .Range(0, Samples)
                        .Select(_ =>
                        {
                            IEpisode<RealVector> episode = handle.Reset(random);
                            episode.Step(1);
                            return State(episode.Observation);
                        }),
                    mdp.Model.Transition(1, State(start.Observation), 1)
                );
            },
            cases: 5
        );

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(7)]
    [InlineData(100)]
    public void A_sparse_row_gives_the_outcome_that_a_walk_along_it_would(int outcomes)
    {
        double[] weights = [.. Enumerable.Range(0, 2 * outcomes).Select(index => index % 2 * (1.0 + (index % 5)))],
            row = Array.ConvertAll(weights, weight => weight / weights.Sum());
        var rows = new SparseRows([.. row.Reverse(), .. row], row.Length);
        (RandomStream one, RandomStream other) = (new Seed(0).CreateStream(), new Seed(0).CreateStream());

        Enumerable.Range(0, Samples).Count(_ => rows.Draw(1, one) != other.NextIndex(row)).Should().Be(0);
    }

    [Fact]
    public void The_locks_observation_is_its_state_and_step_under_noise_and_a_Hadamard_matrix()
    {
        RandomStream random = new Seed(0).CreateStream();
        IEmission<RealVector> emission = CombinationLock.Create(5, 0).Emission;
        float[][] codes =
        [
            .. Enumerable
                .Range(0, Samples)
                .Select(_ =>
                {
                    float[] values = [.. emission.Emit(4, 1, random).Span.ToArray().Select(value => value / 16)];
                    WalshHadamard.Transform(values);
                    return values;
                }),
        ];

        foreach (int coordinate in Enumerable.Range(0, 16))
        {
            double mean = codes.Average(code => code[coordinate]);
            mean.Should().BeApproximately(coordinate is 1 or 6 ? 1 : 0, 5 * 0.1 / Math.Sqrt(Samples));
            Math.Sqrt(codes.Average(code => Math.Pow(code[coordinate] - mean, 2)))
                .Should()
                .BeApproximately(coordinate < 8 ? 0.1 : 0, 5 * 0.1 / Math.Sqrt(2 * Samples));
        }
    }

    [Fact]
    public void A_rotation_keeps_lengths_and_distractors_add_one_each() =>
        Gen.Select(Gen.Int[1, 80], Gen.Long)
            .Check(given =>
            {
                RealVector observation = Emission
                    .OneHot(3)
                    .WithDistractors(given.Item1)
                    .WithRotation(given.Item2)
                    .Emit(1, 2, new Seed(0).CreateStream());
                Vectors.Dot(observation.Span, observation.Span).Should().BeApproximately(1 + given.Item1, 1e-3f);
            });

    [Theory]
    [InlineData(20)]
    [InlineData(0)]
    public void A_rotation_keeps_angles_and_the_size_of_noise(int zeros)
    {
        RealVector Padded(params float[] values) => new([.. new float[zeros / 2], .. values, .. new float[zeros / 2]]);
        VectorEmission bank = Emission.Bank([
            [Padded(3, 0, -4)],
            [Padded(1, 2, 2)],
        ]);
        RandomStream random = new Seed(0).CreateStream();
        RealVector[] centres = [bank.WithRotation(7).Emit(1, 0, random), bank.WithRotation(7).Emit(1, 1, random)];
        VectorEmission noisy = bank.WithNoise(0.1).WithRotation(7);

        double squares = Enumerable
            .Range(0, 2000)
            .Average(_ => Vectors.Separation(noisy.Emit(1, 1, random).Span, centres[1].Span));

        Vectors.Dot(centres[0].Span, centres[0].Span).Should().BeApproximately(25, 1e-3f);
        Vectors.Dot(centres[0].Span, centres[1].Span).Should().BeApproximately(-5, 1e-3f);

        // The mean of 6,000 or more squared normals has a relative error of at most 0.018.
        (squares / bank.Dimension).Should().BeApproximately(0.01, 0.0007);
    }

    [Fact]
    public void A_bank_draws_only_its_states_examples()
    {
        VectorEmission bank = Emission.Bank([
            [new RealVector(1f)],
            [new RealVector(2f), new RealVector(3f)],
        ]);
        RandomStream random = new Seed(0).CreateStream();
        Enumerable.Range(0, 50).Select(_ => bank.Emit(1, 1, random)[0]).Distinct().Should().BeEquivalentTo([2f, 3f]);
    }

    [Fact]
    public void A_step_of_a_batch_allocates_nothing()
    {
        using IEpisodeBatch<RealVector> batch = CombinationLock.Create(50, 0).StartBatch(32, new Seed(0).CreateStream());
        int[] actions = new int[32];
        batch.Step(actions);
        long before = GC.GetAllocatedBytesForCurrentThread();
        batch.Step(actions);
        (GC.GetAllocatedBytesForCurrentThread() - before).Should().Be(0);
    }

    [Fact]
    public void Bad_actions_and_foreign_episodes_are_refused()
    {
        BlockMdp<RealVector> mdp = CombinationLock.Create(2, 0);
        IEpisode<RealVector> episode = mdp.Start(new Seed(0).CreateStream());

        episode
            .Invoking(each => each.Step(10))
            .Should()
            .Throw<ArgumentOutOfRangeException>()
            .WithMessage("action must be from 0 to 9, but is 10*");
        episode.Step(0);
        episode.Invoking(each => each.Step(0)).Should().Throw<InvalidOperationException>().WithMessage("The episode is over*");
        CombinationLock.Create(2, 0).Invoking(other => other.Save(episode)).Should().Throw<ArgumentException>();
    }

    [Fact]
    public void The_simulators_keep_the_environment_contract()
    {
        ContractCheck.Environment(CombinationLock.Create(6, 0)).ThrowIfFailed();
        ContractCheck.Environment(Cases.Load("frozen-lake")).ThrowIfFailed();
        ContractCheck.Environment(new HardLock(4, 2, 6, 0).Lifted().ToLowRank().Select(point => point[1])).ThrowIfFailed();
    }
}
