using static System.FormattableString;

namespace Oracles.Simulation;

/// <summary>A Low-Rank MDP: P(x′ | x, a) = ⟨φ(x, a), μ(x′)⟩. Make one with <see cref="LowRankMdp"/>.</summary>
/// <typeparam name="T">The observation type.</typeparam>
public sealed class LowRankMdp<T> : ObservableMdp<T>
{
    private readonly Func<int, T, int, double[]> _features;

    internal LowRankMdp(
        int horizon,
        int actionCount,
        int rank,
        Func<RandomStream, T> initial,
        Func<int, T, int, double[]> features,
        Func<LowRankMdp<T>, Mixture<T>> mixture
    )
        : base(horizon, actionCount, initial)
    {
        Rank = Guard.AtLeast(rank, 1);
        _features = Guard.NotNull(features);
        Mixture = mixture(this);
    }

    /// <summary>d, the length of the features.</summary>
    public int Rank { get; }

    internal Mixture<T> Mixture { get; }

    /// <summary>φ_h(x, a), for evaluation.</summary>
    public double[] Features(int step, T observation, int action) =>
        _features(step, observation, Guard.Between(action, 0, ActionCount - 1)) is { } features && features.Length == Rank
            ? [.. features]
            : throw new ArgumentException(
                Invariant($"The features of state {observation} and action {action} must have length {Rank}.")
            );

    private protected override T Next(int step, T observation, int action, RandomStream random) =>
        Mixture.Draw(step, random.NextIndex(Mixture.Weights(step, observation, action)), random);
}

/// <summary>Makes Low-Rank MDPs from features.</summary>
public static class LowRankMdp
{
    /// <summary>
    /// Any observations, where each μᵢ is a distribution and the features are weights that mix them. Features are checked
    /// as they are used.
    /// </summary>
    /// <param name="horizon">H.</param>
    /// <param name="actionCount">|A|.</param>
    /// <param name="rank">d.</param>
    /// <param name="initial">Draws the first observation.</param>
    /// <param name="features">φ: from the step, an observation and an action to d weights that sum to 1.</param>
    /// <param name="component">Draws the observation after a step from μᵢ, given that step and i.</param>
    public static LowRankMdp<T> FromMixture<T>(
        int horizon,
        int actionCount,
        int rank,
        Func<RandomStream, T> initial,
        Func<int, T, int, double[]> features,
        Func<int, int, RandomStream, T> component
    )
    {
        ArgumentNullException.ThrowIfNull(component);
        return new(horizon, actionCount, rank, initial, features, mdp =>
            new(
                rank,
                (step, observation, action) =>
                    Distribution(mdp.Features(step, observation, action), () =>
                        Invariant($"At step {step} the features of state {observation} and action {action}")
                    ),
                component
            )
        );
    }

    /// <summary>Finitely many observations, with features of any sign that hold at every step. All are checked at once.</summary>
    /// <param name="horizon">H.</param>
    /// <param name="initial">The distribution of the first observation.</param>
    /// <param name="features">φ, as <c>[observation][action][i]</c>.</param>
    /// <param name="dualFeatures">μ, as <c>[next observation][i]</c>.</param>
    public static LowRankMdp<int> FromTables(int horizon, double[] initial, double[][][] features, double[][] dualFeatures)
    {
        double[] start = Distribution([.. Guard.NotNull(initial)], () => "The initial probabilities");
        Guard.Length(Guard.NotNull(features).Length, start.Length, nameof(features));
        Guard.Length(Guard.NotNull(dualFeatures).Length, start.Length, nameof(dualFeatures));
        int actions = features[0].Length;
        int rank = dualFeatures[0].Length;
        double[][][] own = [.. features.Select(rows => rows.Select(row => row.ToArray()).ToArray())];
        double[][][] laws =
        [
            .. own.Select(
                (rows, state) =>
                {
                    Guard.Length(rows.Length, actions, $"features[{state}]");
                    return rows.Select(
                            (row, action) =>
                            {
                                Guard.Length(row.Length, rank, $"features[{state}][{action}]");
                                return Distribution([.. dualFeatures.Select((dual, next) => Product(row, dual, next))], () =>
                                    $"The features of state {state} and action {action}"
                                );
                            }
                        )
                        .ToArray();
                }
            ),
        ];
        return new(
            horizon,
            actions,
            rank,
            random => random.NextIndex(start),
            (_, state, action) => own[state][action],
            _ =>
                new(start.Length, (_, state, action) => laws[state][action], (_, next, _) => next)
                {
                    States = (start.Length, (_, state) => state),
                }
        );
    }

    private static double Product(double[] features, double[] dual, int next)
    {
        Guard.Length(dual.Length, features.Length, $"dualFeatures[{next}]");
        return Greedy.Expectation(features, dual);
    }

    private static double[] Distribution(double[] values, Func<string> place)
    {
        const double Rounding = 1e-6;
        int negative = Array.FindIndex(values, value => !(value >= -Rounding));
        return negative >= 0
                ? throw new ArgumentException(
                    Invariant(
                        $"{place()} give no probability distribution: outcome {negative} has probability {values[negative]}."
                    )
                )
            : Math.Abs(values.Sum() - 1) > Rounding
                ? throw new ArgumentException(
                    Invariant($"{place()} give no probability distribution: the total is {values.Sum()}, not 1.")
                )
            : values;
    }
}
