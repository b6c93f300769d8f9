using Oracles.Reductions;
using Oracles.Regression;
using Oracles.Simulation;
using Oracles.Testing;

namespace Oracles.Tests.Reductions;

public sealed class AugmentationTests
{
    private static readonly Augmented<string> Zero = Augmented.Zero<string>(),
        One = Augmented.One<string>(),
        A = Augmented.Of("a"),
        B = Augmented.Of("b");
    private static readonly TabularRegression<string> Table = new();

    [Fact]
    public void OneAug_is_right_on_observed_states_and_constant_on_an_empty_part()
    {
        IPredictor<Augmented<string>> predictor = new OneAug<string>(Table).Fit(
            new(new[] { Zero, Zero, A, B }, new[] { 1, 0.5, 0, 0.5 }),
            new()
        );
        new[] { Zero, A, B, One }.Select(context => predictor.Predict(context)).Should().Equal(0.75, 0, 0.5, 0.5);
    }

    [Fact]
    public void TwoAug_fits_each_pair_of_parts_apart()
    {
        var data = new TwoContextData<Augmented<string>>(
            new[] { Zero, Zero, A, B, A, One },
            new[] { A, B, One, One, B, Zero },
            new[] { 1, 0, 0.25, 0.75, 0.125, 0.875 }
        );
        IPairPredictor<Augmented<string>> predictor = new TwoAug<string>(Table).Fit(data, new());

        Enumerable
            .Range(0, 6)
            .Select(sample => predictor.Predict(data.First.Span[sample], data.Second.Span[sample]))
            .Should()
            .Equal(data.Labels.ToArray());
        predictor.Predict(One, One).Should().Be(0.5);
    }

    [Fact]
    public void No_oracle_is_called_when_only_observed_states_occur()
    {
        new OneAug<string>(new SingleOracle<string>((_, _) => throw new InvalidOperationException()))
            .Fit(new(new[] { One }, new[] { 0.25 }), new())
            .Predict(A)
            .Should()
            .Be(0.25);
        new TwoAug<string>(new PairOracle<string>((_, _) => throw new InvalidOperationException()))
            .Fit(new(new[] { One }, new[] { Zero }, new[] { 0.25 }), new())
            .Predict(A, B)
            .Should()
            .Be(0.25);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Fixing_a_context_changes_no_prediction_even_when_a_dataset_lacks_a_part(bool builtIn)
    {
        ITwoContextRegression<string> inner = builtIn ? Table : new PairOracle<string>(Table.Fit);
        IJointPairPredictor<Augmented<string>> joint = new TwoAug<string>(inner).FitJointly(
            [
                new(new[] { A }, new[] { Zero }, new[] { 0.125 }),
                new(new[] { A, B, A, A }, new[] { A, B, B, One }, new[] { 0, 1, 0.5, 0.25 }),
            ],
            new()
        );
        Augmented<string>[] all = [A, B, Zero, One];
        double[] direct = new double[2],
            fixedFirst = new double[4],
            fixedSecond = new double[2];

        foreach (
            (Augmented<string> first, Augmented<string> second) in all.SelectMany(first => all.Select(second => (first, second)))
        )
        {
            joint.Predict([first], [second], direct);
            joint.FixFirst([B, first]).Predict([second], fixedFirst);
            joint.FixSecond(second).Predict([first], fixedSecond);
            fixedFirst[2..].Should().Equal(direct);
            fixedSecond.Should().Equal(direct);
        }
    }

    [Fact]
    public void The_wrappers_keep_the_regression_contracts()
    {
        var oracle = new LinearDecoderRegression(3);
        var emission = Emission.From(
            (step, state, random) =>
                state == 0 ? Augmented.Zero<RealVector>()
                : state == 1 ? Augmented.One<RealVector>()
                : Augmented.Of(Cases.Noisy.Emit(step, state - 2, random))
        );
        var options = new CheckOptions
        {
            Context = new() { Epsilon = 0.01 },
            Trials = 10,
        };

        ContractCheck.OneContext(new OneTwo<RealVector>(oracle), Problems.OneContext(Cases.Noisy, 3, 0), options).ThrowIfFailed();
        ContractCheck.OneContext(new OneAug<RealVector>(oracle), Problems.OneContext(emission, 5, 0), options).ThrowIfFailed();
        ContractCheck.TwoContext(new TwoAug<RealVector>(oracle), Problems.TwoContext(emission, 5, 0), options).ThrowIfFailed();
    }

    [Fact]
    public void The_augmented_decoder_puts_the_observed_states_first() =>
        new[] { Zero, One, Augmented.Of("abc") }.Select(Augmented.Decoder<string>(text => text.Length)).Should().Equal(0, 1, 5);
}
