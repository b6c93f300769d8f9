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
    public void The_oracles_cells_show_through_after_those_of_the_observed_states()
    {
        IJointPredictor<Augmented<string>> fitted = new OneAug<string>(Table).FitJointly(
            [new(new[] { A }, new[] { 1.0 })],
            new()
        );
        var decoder = (ICellDecoder<Augmented<string>>)fitted;
        (int[] cells, int[] again, bool[] recognised) = (new int[4], new int[4], new bool[4]);

        decoder.Decode([One, A, Zero, B], cells, recognised);
        decoder.Decode([One, A, Zero, B], again);

        // The table keeps its first cell for values that it has not seen.
        decoder.Cells.Should().Be(4);
        cells.Should().Equal(1, 3, 0, 2).And.Equal(again);
        recognised.Should().Equal(true, true, true, false);
    }

    [Theory]
    [InlineData(99, true)]
    [InlineData(98, false)]
    public void A_part_too_small_for_the_oracle_is_a_constant_only_if_it_is_rare(int others, bool isRare)
    {
        // The part's share of ε = 0.18 is 0.01, which is one sample in 100.
        Augmented<string>[] contexts = [A, .. Enumerable.Repeat(Zero, others)];
        var twoAug = new TwoAug<string>(new PairOracle<string>((data, _) => throw new TooFewSamplesException(data.Count, 5)));
        double[] labels = [0.75, .. new double[others]];
        Func<double> fit = () => twoAug.Fit(new(contexts, contexts, labels), new() { Epsilon = 0.18 }).Predict(B, B);

        if (isRare)
        {
            fit().Should().Be(0.75);
        }
        else
        {
            fit.Should().Throw<TooFewSamplesException>().Which.Needed.Should().Be(5 * 99);
        }
    }

    [Fact]
    public void Every_predictor_refuses_a_buffer_of_the_wrong_length()
    {
        var explorer = new Explorer<Augmented<string>>((mdp, _, _) => [Policy.Uniform<Augmented<string>>(mdp.ActionCount)]);
        (string[] plain, Augmented<string>[] lifted, double[] labels) = (["a", "b"], [A, B], [0, 1]);
        IPairPredictor<string> twoRed = new TwoRed<string>(explorer, 1).Fit(new(plain, plain, labels), new());
        IPairPredictor<Augmented<string>> twoAug = new TwoAug<string>(Table).Fit(new(lifted, lifted, labels), new());

        new Action[]
        {
            () => new OneAug<string>(Table).Fit(new(lifted, labels), new()).Predict([A], new double[2]),
            () => new OneRed<string>(explorer, 1).Fit(new(plain, labels), new()).Predict(["a"], new double[2]),
            () => new ActionByAction<string>(Table).Fit(new(plain, labels), new int[2], 2, new()).Predict(["a"], new double[3]),
            () => new ActionByAction<string>(Table).Fit(new(plain, labels), new int[3], 2, new()),
            () => new ActionByAction<string>(Table).Fit(new(plain, labels), new[] { 0, 2 }, 2, new()),
            () => twoAug.Predict([A], [A], new double[2]),
            () => twoAug.Predict([A], [A, B], new double[1]),
            () => twoRed.Predict(["a"], ["a"], new double[2]),
            () => twoRed.Predict(["a"], plain, new double[1]),
        }
            .Should()
            .AllSatisfy(call => call.Should().Throw<ArgumentException>().WithMessage("* must *"));
    }

    [Fact]
    public void A_batch_of_a_joint_fit_has_a_row_for_each_context()
    {
        Augmented<string>[] contexts = [A, Zero, B, One];
        double[] first = [0.125, 0.25, 0.375, 0.5],
            second = [1, 0.875, 0.75, 0.625];
        (double[] single, double[] paired) = (new double[8], new double[8]);

        new OneAug<string>(Table).FitJointly([new(contexts, first), new(contexts, second)], new()).Predict(contexts, single);
        new TwoAug<string>(Table)
            .FitJointly([new(contexts, contexts, first), new(contexts, contexts, second)], new())
            .Predict(contexts, contexts, paired);

        single.Should().Equal(0.125, 1, 0.25, 0.875, 0.375, 0.75, 0.5, 0.625).And.Equal(paired);
    }

    [Fact]
    public void In_a_joint_fit_a_part_is_rare_by_all_datasets_and_the_one_with_least_of_it_sets_the_need()
    {
        var twoAug = new TwoAug<string>(new PairOracle<string>((data, _) => throw new TooFewSamplesException(data.Count, 5)));
        static TwoContextData<Augmented<string>> Data(int originals, int count)
        {
            Augmented<string>[] contexts = [.. Enumerable.Range(0, count).Select(sample => sample < originals ? A : Zero)];
            return new(contexts, contexts, new double[count]);
        }

        // The part's share of ε is 0.01: 3 samples in 400 are below it, and 3 in 200 are not.
        Func<object> Fit(int count) => () => twoAug.FitJointly([Data(2, count), Data(1, count)], new() { Epsilon = 0.18 });

        Fit(200).Should().NotThrow();
        Fit(100).Should().Throw<TooFewSamplesException>().Which.Needed.Should().Be(5 * 100);
    }

    [Fact]
    public void A_joint_fit_of_no_datasets_is_refused() =>
        new Func<object>[]
        {
            () => new OneTwo<string>(Table).FitJointly([], new()),
            () => new OneAug<string>(Table).FitJointly([], new()),
            () => new TwoAug<string>(Table).FitJointly([], new()),
        }
            .Should()
            .AllSatisfy(call => call.Should().Throw<ArgumentException>().WithMessage("A joint fit needs at least one dataset*"));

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
