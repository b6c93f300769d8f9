using Oracles.Numerics;

namespace Oracles;

/// <summary>Takes the best action of its rule at each step, and acts uniformly past its last rule.</summary>
internal sealed class GreedyPolicy<T>(int actionCount, GreedyRule<T>[] rules) : StepwisePolicy<T>(actionCount)
{
    public GreedyRule<T>[] Rules => rules;

    protected override int Steps => rules.Length;

    protected override void Choose(int step, ReadOnlySpan<T> observations, Span<int> actions) =>
        rules[step - 1].Choose(observations, actions);
}

/// <summary>
/// One step of a policy: argmax over a of Q(x, a) = Σ_c predictor(x)[a, c] · values[c]. Policies share the predictor and
/// own only the values.
/// </summary>
internal readonly record struct GreedyRule<T>(IJointPredictor<T> Predictor, double[] Values)
{
    public void Choose(ReadOnlySpan<T> observations, Span<int> actions)
    {
        int width = Predictor.Outputs;
        using var rows = new Scratch<double>(observations.Length * width);
        Predictor.Predict(observations, rows.Span);
        for (int index = 0; index < actions.Length; index++)
        {
            actions[index] = BestAction(rows.Span.Slice(index * width, width));
        }
    }

    public int BestAction(ReadOnlySpan<double> row) => Greedy.Best(row, Values).Action;
}

internal static class Greedy
{
    /// <summary>The first action that maximises Σ_c row[a, c] · values[c], and that maximum.</summary>
    public static (int Action, double Value) Best(ReadOnlySpan<double> row, ReadOnlySpan<double> values)
    {
        (int Action, double Value) best = (0, double.NegativeInfinity);
        for (int action = 0; action * values.Length < row.Length; action++)
        {
            double value = Expectation(row.Slice(action * values.Length, values.Length), values);
            if (double.IsNaN(value))
            {
                throw new ContractViolationException("The oracle's prediction is NaN, so no action is the best.");
            }

            if (value > best.Value)
            {
                best = (action, value);
            }
        }

        return best;
    }

    // Summed in order, so that a saved policy breaks ties alike on every processor.
    public static double Expectation(ReadOnlySpan<double> probabilities, ReadOnlySpan<double> values)
    {
        double sum = 0;
        for (int index = 0; index < values.Length; index++)
        {
            sum += probabilities[index] * values[index];
        }

        return sum;
    }
}
