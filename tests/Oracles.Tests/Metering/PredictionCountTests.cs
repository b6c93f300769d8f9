using Oracles.Exploration;
using Oracles.Metering;
using Oracles.Regression;
using Oracles.Simulation;
using static Oracles.Tests.Storage.CoverFileTests;

namespace Oracles.Tests.Metering;

public sealed class PredictionCountTests
{
    private static readonly BlockMdp<int> Lock = CombinationLock.Create(3, 0, Cases.Visible);
    private static readonly ExplorationRequest Request = new() { States = 3, Episodes = 1500 };
    private static readonly OneContextData<int> Data = new(new[] { 0, 1 }, new[] { 0.0, 1 });

    private readonly CostMeter _meter = new();
    private long _asked;

    [Fact]
    public void The_meter_counts_what_a_two_context_oracle_counts_itself()
    {
        var oracle = new PairOracle<int>(
            (data, context) =>
            {
                IPairPredictor<int> table = new TabularRegression<int>().Fit(data, context);
                return Predictor.FromPair<int>((first, second) => Asked(table.Predict(first, second)));
            }
        );

        new Pce<int>(_meter.TwoContext("mine", oracle)).Explore(Lock, Request, new());

        _meter.PredictionsOf("mine").Should().BePositive().And.Be(_asked);
    }

    [Fact]
    public void The_meter_counts_what_a_one_context_oracle_counts_itself()
    {
        var oracle = new SingleOracle<int>(
            (data, context) =>
            {
                IPredictor<int> table = new TabularRegression<int>().Fit(data, context);
                return Predictor.From<int>(state => Asked(table.Predict(state)));
            }
        );

        new Pcr<int>(_meter.OneContext("mine", oracle)).Explore(Lock, Request, new());

        _meter.PredictionsOf("mine").Should().BePositive().And.Be(_asked);
        FluentActions
            .Invoking(() => _meter.PredictionsOf("other"))
            .Should()
            .Throw<ArgumentException>()
            .WithMessage("*\"other\"*");
    }

    [Fact]
    public void Each_output_and_each_cell_is_a_prediction()
    {
        IJointPredictor<int> fitted = _meter.OneContext("parity", new Parity()).FitJointly([Data, Data], new());
        int[] cells = new int[3];

        fitted.Predict([0, 1], new double[4]);
        fitted.Should().BeAssignableTo<ICellDecoder<int>>().Which.Decode([4, 7, 9], cells);
        _meter.Noiseless("parity", new TabularRegression<int>()).FitNoiseless(Data, new()).Predict(0);

        cells.Should().Equal(0, 1, 1);
        _meter.PredictionsOf("parity").Should().Be(4 + 3 + 1);
    }

    [Theory]
    [InlineData("linear")]
    [InlineData("printed")]
    [InlineData("wrapped")]
    public void A_metered_cover_is_saved_as_the_unmetered_one(string kind)
    {
        ITwoContextRegression<RealVector> oracle =
            kind == "wrapped"
                ? new PairOracle<RealVector>(new TabularRegression<RealVector>().Fit)
                : new LinearDecoderRegression(3);
        byte[] Saved(ITwoContextRegression<RealVector> used) =>
            Bytes(
                new Pce<RealVector>(used, kind == "printed" ? new PrintedSetting { Rounds = 1 } : null)
                    .Explore(Cases.Load("tiny"), new() { States = 3 }, new())
                    .Cover
            );

        Saved(_meter.TwoContext("outer", _meter.TwoContext("inner", oracle))).Should().Equal(Saved(oracle));
        _meter.PredictionsOf("outer").Should().BePositive().And.Be(_meter.PredictionsOf("inner"));
    }

    private double Asked(double prediction)
    {
        Interlocked.Increment(ref _asked);
        return prediction;
    }

    private sealed class Parity : IOneContextRegression<int>, IJointPredictor<int>, ICellDecoder<int>
    {
        public int Outputs => 2;

        public int Cells => 2;

        public IPredictor<int> Fit(OneContextData<int> data, OracleContext context) => Predictor.FitOne(this, data, context);

        public IJointPredictor<int> FitJointly(IReadOnlyList<OneContextData<int>> datasets, OracleContext context) => this;

        public void Predict(ReadOnlySpan<int> contexts, Span<double> predictions) =>
            contexts.ToArray().SelectMany(number => new double[] { number % 2, number % 2 }).ToArray().CopyTo(predictions);

        public void Decode(ReadOnlySpan<int> contexts, Span<int> cells) =>
            Array.ConvertAll(contexts.ToArray(), number => number % 2).CopyTo(cells);
    }
}
