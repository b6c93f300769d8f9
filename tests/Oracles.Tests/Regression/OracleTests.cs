using CsCheck;
using Oracles.Reductions;
using Oracles.Regression;
using Oracles.Simulation;
using Oracles.Testing;

namespace Oracles.Tests.Regression;

public sealed class OracleTests
{
    private static readonly CheckOptions Options = new()
    {
        Context = new() { Epsilon = 0.01 },
        Trials = 10,
    };

    public static TheoryData<string> Names => ["tabular", "finite class", "linear", "neural"];

    [Theory]
    [MemberData(nameof(Names))]
    public void Each_oracle_keeps_both_contracts(string name)
    {
        (object oracle, VectorEmission emission) = Create(name);
        ContractCheck
            .OneContext((IOneContextRegression<RealVector>)oracle, Problems.OneContext(emission, 3, 0), Options)
            .ThrowIfFailed();
        ContractCheck
            .TwoContext((ITwoContextRegression<RealVector>)oracle, Problems.TwoContext(emission, 3, 0), Options)
            .ThrowIfFailed();
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Excess_error_falls_as_samples_grow(string name) =>
        Gen.Long.Check(
            seed =>
            {
                (object oracle, VectorEmission emission) = Create(name);
                (OneContextProblem<RealVector> one, TwoContextProblem<RealVector> two) = (
                    Problems.OneContext(emission, 3, seed),
                    Problems.TwoContext(emission, 3, seed)
                );
                double Error(int samples) =>
                    one.ExcessError(((IOneContextRegression<RealVector>)oracle).Fit(one.Sample(samples, seed), new()), seed)
                    + two.ExcessError(((ITwoContextRegression<RealVector>)oracle).Fit(two.Sample(samples, seed), new()), seed);

                // Twelve means with variance at most 1/4 each: the error is about 2/n.
                Error(10_000).Should().BeLessThan(10.0 / 10_000).And.BeLessThan(Error(100));
            },
            cases: 3
        );

    [Theory]
    [InlineData(1e-12, 0, 1)]
    [InlineData(1e12, 0, 1)]
    [InlineData(1, 1e4, 1)]
    [InlineData(1, 0, 10)]
    public void The_linear_decoder_ignores_units_and_offsets(double unit, double offset, double growth)
    {
        VectorEmission plain = Emission.OneHot(3).WithDistractors(3).WithNoise(0.1);
        var problem = Problems.TwoContext(
            Emission.From(
                (step, state, random) =>
                    new RealVector([
                        .. plain
                            .Emit(step, state, random)
                            .Span.ToArray()
                            .Select((value, index) => (float)((value * unit * Math.Pow(growth, index)) + offset)),
                    ])
            ),
            3,
            0
        );
        problem.ExcessError(new LinearDecoderRegression(3).Fit(problem.Sample(4000, 0), new()), 0).Should().BeLessThan(0.003);
    }

    [Fact]
    public void The_linear_decoder_finds_a_boundary_that_runs_through_the_data()
    {
        static RealVector Draw(int state, RandomStream random) =>
            new RealVector([.. Enumerable.Range(0, 6).Select(_ => (float)random.NextGaussian())]) is var point
            && (point[0] + point[1] > 0.5 ? 1 : 0) == state
                ? point
                : Draw(state, random);
        var problem = new OneContextProblem<RealVector>(Emission.From((_, state, random) => Draw(state, random)), [0.1, 0.9]);
        problem
            .ExcessError(new LinearDecoderRegression(2).Fit(problem.Sample(8000, 0), new()), 0)
            .Should()
            .BeLessThan(0.02, "a constant has 0.16");
    }

    [Fact]
    public void The_linear_decoder_follows_labels_that_depend_on_a_square()
    {
        var problem = new OneContextProblem<RealVector>(new Xor().WithDistractors(8).WithNoise(0.1).WithRotation(0), [0.9, 0.1]);
        problem.ExcessError(new LinearDecoderRegression(3).Fit(problem.Sample(6000, 0), new()), 0).Should().BeLessThan(0.003);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_linear_decoder_finds_a_hundred_states_with_no_bound_though_some_occur_once(bool exact)
    {
        VectorEmission emission = exact ? Emission.OneHot(2000) : Emission.OneHot(128).WithNoise(0.05).WithRotation(0);
        RandomStream random = new Seed(0).CreateStream();
        int[] states = [.. Enumerable.Range(0, 100).SelectMany(state => Enumerable.Repeat(state, state % 10 == 0 ? 1 : 12))];
        random.Shuffle(states);
        RealVector[] contexts = Array.ConvertAll(states, state => emission.Emit(1, state, random));

        var decoder =
            (ICellDecoder<RealVector>)
                new LinearDecoderRegression().FitJointly(
                    [
                        .. Enumerable
                            .Range(0, 50)
                            .Select(label => new OneContextData<RealVector>(
                                contexts,
                                Array.ConvertAll(states, state => state / 2 == label ? 1.0 : 0)
                            )),
                    ],
                    new()
                );

        (int[] cells, bool[] recognised) = (new int[101], new bool[101]);
        decoder.Decode([.. Enumerable.Range(0, 101).Select(state => emission.Emit(1, state, random))], cells, recognised);
        cells[..100].Should().OnlyHaveUniqueItems();
        recognised.Should().Equal([.. Enumerable.Repeat(true, 100), false], "state 100 was not in the data");
    }

    [Fact]
    public void Only_the_neural_oracle_decodes_a_parity_of_three()
    {
        var problem = Problems.OneContext(new Xor(signs: 3).WithDistractors(4).WithNoise(0.1).WithRotation(0), 3, 0);
        OneContextData<RealVector> data = problem.Sample(6000, 0);

        problem.ExcessError(new NeuralRegression(3).Fit(data, new()), 0).Should().BeLessThan(0.003);
        problem.ExcessError(new LinearDecoderRegression(3).Fit(data, new()), 0).Should().BeGreaterThan(0.03);
    }

    [Fact]
    public void The_finite_class_finds_a_different_decoder_for_each_context()
    {
        var problem = Problems.TwoContext(
            Emission.From((step, state, random) => step == 1 ? (3 * state) + random.Next(3) : (3 * random.Next(3)) + state),
            3,
            0
        );
        var oracle = new FiniteClassRegression<int>(3, [value => value % 3, value => value % 2, value => value / 3]);
        problem.ExcessError(oracle.Fit(problem.Sample(4000, 0), new()), 0).Should().BeLessThan(0.002);
    }

    [Fact]
    public void The_table_holds_means_and_gives_unseen_values_the_overall_mean()
    {
        IPredictor<int[]> predictor = new TabularRegression<int[]>().Fit(
            new OneContextData<int[]>(new int[][] { [1, 2], [1, 2], [2, 1] }, new[] { 1, 0.5, 0 }),
            new()
        );
        new int[][] { [1, 2], [2, 1], [7, 7] }
            .Select(context => predictor.Predict(context))
            .Should()
            .Equal(0.75, 0, 0.5);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_single_sample_is_enough_to_fit(string name)
    {
        var context = new RealVector(1, 0, 0);
        new OneTwo<RealVector>((ITwoContextRegression<RealVector>)Create(name).Oracle)
            .Fit(new(new[] { context }, new[] { 0.25 }), new())
            .Predict(context)
            .Should()
            .Be(0.25);
    }

    [Fact]
    public void Bad_data_is_refused_with_its_place_and_cause()
    {
        static void Refused(Func<object> make, string message) => make.Should().Throw<ArgumentException>().WithMessage(message);
        static object Fit(params RealVector[] contexts) =>
            new LinearDecoderRegression(2).Fit(new OneContextData<RealVector>(contexts, new double[contexts.Length]), new());

        Refused(() => new OneContextData<int>(new[] { 1, 2 }, new[] { 0, 1.5 }), "*label 1 is 1.5*");
        Refused(() => new OneContextData<int>(new[] { 1 }, new[] { double.NaN }), "*label 0 is NaN*");
        Refused(() => new OneContextData<int>(new[] { 1, 2 }, new[] { 0.0 }), "*2 contexts but 1 labels*");
        Refused(() => new TwoContextData<int>(new[] { 1 }, new[] { 1, 2 }, new[] { 0.0 }), "second must have length 1*");
        Refused(() => new OneContextData<int>(default, Array.Empty<double>()), "*at least one sample*");
        Refused(() => new OracleContext { Epsilon = 0.5 }, "Epsilon must be strictly between 0 and 0.5*");
        Refused(() => new OracleContext { Delta = double.NaN }, "Delta must be*NaN*");
        Refused(() => Fit(new RealVector(1, 2), new RealVector(1, float.NaN)), "*sample 1 has NaN in coordinate 1*");
        Refused(() => Fit(new RealVector(1, 2), new RealVector(1f)), "*sample 1 has dimension 1*dimension 2*");
    }

    private static (object Oracle, VectorEmission Emission) Create(string name) =>
        name switch
        {
            "tabular" => (new TabularRegression<RealVector>(), Emission.OneHot(3)),
            "finite class" => (
                new FiniteClassRegression<RealVector>(
                    3,
                    [
                        _ => 0,
                        vector =>
                            vector[0] > 0.5 ? 0
                            : vector[1] > 0.5 ? 1
                            : 2,
                    ]
                ),
                Emission.OneHot(3).WithNoise(0.05)
            ),
            "linear" => (new LinearDecoderRegression(3), Emission.OneHot(8).WithDistractors(4).WithNoise(0.1).WithRotation(0)),
            _ => (new NeuralRegression(3, trainingSteps: 100), Emission.OneHot(3).WithDistractors(1).WithNoise(0.1)),
        };
}
