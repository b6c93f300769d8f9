namespace Oracles.Regression;

/// <summary>
/// The oracle for emissions that no linear map decodes. A small MLP learns which features of a context bear on the labels;
/// cells are then cut from its outputs, or from the clusters that it looks at, and a table holds each cell's mean label.
/// It starts from the <see cref="LinearDecoderRegression"/>'s fit, and keeps that where held-out samples show nothing better.
/// </summary>
/// <param name="states">An upper bound on the number of hidden states.</param>
/// <param name="hiddenUnits">The width of the hidden layer.</param>
/// <param name="trainingSteps">The most Adam steps for each network.</param>
public sealed class NeuralRegression(int states, int hiddenUnits = 64, int trainingSteps = 1500)
    : IOneContextRegression<RealVector>,
        ITwoContextRegression<RealVector>
{
    private readonly NeuralSizes _sizes = new(
        Guard.Bound(states),
        Guard.AtLeast(hiddenUnits, 2),
        Guard.AtLeast(trainingSteps, 1)
    );

    /// <summary>Makes the oracle that finds the number of states by itself.</summary>
    public NeuralRegression()
        : this(int.MaxValue) { }

    /// <inheritdoc/>
    public bool IsThreadSafe => true;

    /// <inheritdoc/>
    public IPredictor<RealVector> Fit(OneContextData<RealVector> data, OracleContext context) =>
        Predictor.FitOne(this, data, context);

    /// <inheritdoc/>
    public IPairPredictor<RealVector> Fit(TwoContextData<RealVector> data, OracleContext context) =>
        Predictor.FitOne(this, data, context);

    /// <inheritdoc/>
    public IJointPredictor<RealVector> FitJointly(IReadOnlyList<OneContextData<RealVector>> datasets, OracleContext context)
    {
        RegressionData.CheckJoint(datasets, context);
        using var data = VectorData.Of(datasets);
        var view = LabelView.Alone(data.Labels, data.First);
        var search = new NeuralSearch(DecoderSearch.Run(data.First, view, _sizes.States, context), _sizes);
        search.Improve(view, context);
        return data.Tabulate(search.Best);
    }

    /// <inheritdoc/>
    public IJointPairPredictor<RealVector> FitJointly(IReadOnlyList<TwoContextData<RealVector>> datasets, OracleContext context)
    {
        const int Passes = 3;
        RegressionData.CheckJoint(datasets, context);
        using var data = VectorData.Of(datasets, context);
        NeuralSearch[] sides = Array.ConvertAll(PairSearch.Run(data, _sizes.States, context), linear => new NeuralSearch(
            linear,
            _sizes
        ));
        for (int pass = 0; pass < Passes; pass++)
        {
            NeuralSearch own = sides[(pass + 1) % 2];
            NeuralSearch other = sides[pass % 2];
            own.Improve(
                LabelView.Given(data.Labels, own.Contexts, other.Contexts, other.Best.Cells),
                context.Split("neural", pass)
            );
            if (other.Contexts.IsConstant)
            {
                break;
            }
        }

        return data.Tabulate(sides[0].Best, sides[1].Best);
    }
}

internal sealed record NeuralSizes(int? States, int HiddenUnits, int TrainingSteps);
