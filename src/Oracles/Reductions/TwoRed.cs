namespace Oracles.Reductions;

/// <summary>
/// TwoRed: two-context regression from episodic reward-free RL. A good guess of y from x₁ leads on to x₂, so the cover's
/// policy for the state s of x₂ guesses f(φ(x₁), s). OneRed then learns from x₂ which policy to ask.
/// </summary>
/// <typeparam name="T">The context type.</typeparam>
/// <param name="explorer">An explorer for the augmented class.</param>
/// <param name="states">An upper bound on the regression's hidden states; the explorer is told of two more.</param>
/// <param name="setting">Null is the default setting.</param>
public sealed class TwoRed<T>(IRewardFreeRL<Augmented<T>> explorer, int states, ReductionSetting? setting = null)
    : ITwoContextRegression<T>
{
    private readonly OneRed<T> _oneRed = new(explorer, states, setting);
    private readonly ReductionSetting _setting = setting ?? new();

    /// <inheritdoc/>
    public IPairPredictor<T> Fit(TwoContextData<T> data, OracleContext context)
    {
        int half = Guard.NotNull(data).Count / 2;
        double spacing = Guard.NotNull(context).Epsilon / (2 * states);
        var mdp = new GuessingMdp<T>(
            data.First[..half],
            data.Labels[..half],
            sample => Augmented.Of(data.Second.Span[sample]),
            _setting.Grid(spacing)
        );
        OracleContext Inner(double epsilon, double delta) =>
            _setting.IsPrinted ? context with { Epsilon = epsilon, Delta = delta } : context;
        try
        {
            // Departure: the paper calls OneRed without tolerances; these are from its proof.
            double errorTolerance = 4 * Math.Pow(spacing, 4);
            _setting.Grid(Math.Sqrt(errorTolerance / 4));
            if (_setting.IsPrinted && 16 / (errorTolerance * errorTolerance) is var least && least > data.Count - half)
            {
                throw new TooFewSamplesException(data.Count - half, Math.Ceiling(least));
            }

            var request = new ExplorationRequest { States = states + 2, Episodes = half };
            PolicyCover<Augmented<T>> cover = explorer
                .Explore(mdp, request, Inner(spacing * spacing, context.Delta / 2).Split("explore"))
                .Cover;

            // Departure: only step 2's policies matter, and each needless one is another chance to misjudge errors on a
            // coarse grid.
            IPredictor<T>[] guesses =
            [
                .. (cover.Horizon == 2 && cover[2].Count > 0 ? cover[2] : cover.Policies).Select(mdp.Guesses),
            ];
            OracleContext inner = Inner(errorTolerance, context.Delta / (2 * guesses.Length));
            double[][] misses =
            [
                .. guesses.Select((guess, index) => Misses(guess, data, half, context.Seed.Split("misses", index))),
            ];

            // Ties go to the policy that misses least overall. The one for the observed state 0 misses on purpose, and
            // comes last.
            int[] order = [.. Enumerable.Range(0, guesses.Length).OrderBy(index => misses[index].Sum())];
            IPredictor<T>[] errors = Array.ConvertAll(order, index =>
                _oneRed.Fit(new(data.Second[half..], misses[index]), inner.Split("error", index))
            );
            return new Stitched(new(Array.ConvertAll(order, index => guesses[index])), new(errors));
        }
        catch (ArgumentException exception) when (exception is BudgetTooSmallException or TooFewSamplesException)
        {
            throw new TooFewSamplesException(
                data.Count,
                2 * (exception is TooFewSamplesException few ? few.Needed : ((BudgetTooSmallException)exception).Needed)
            );
        }
    }

    // z ~ Ber((π(x₁) − y)²) on the second half of the samples.
    private static double[] Misses(IPredictor<T> guess, TwoContextData<T> data, int half, Seed seed)
    {
        double[] guesses = new double[data.Count - half];
        guess.Predict(data.First.Span[half..], guesses);
        RandomStream random = seed.CreateStream();
        return
        [
            .. guesses.Select(
                (value, index) => random.NextDouble() < Math.Pow(value - data.Labels.Span[half + index], 2) ? 1.0 : 0.0
            ),
        ];
    }

    // R(x₁, x₂) = (argmin_π R^π(x₂))(x₁).
    private sealed class Stitched(StackedPredictor<T> guesses, StackedPredictor<T> errors) : IPairPredictor<T>
    {
        public void Predict(ReadOnlySpan<T> first, ReadOnlySpan<T> second, Span<double> predictions)
        {
            Guard.Length(second.Length, first.Length, nameof(second));
            Guard.Length(predictions.Length, first.Length, nameof(predictions));
            int policies = guesses.Outputs;
            (double[] guessed, double[] expected) = (new double[first.Length * policies], new double[first.Length * policies]);
            guesses.Predict(first, guessed);
            errors.Predict(second, expected);
            for (int pair = 0; pair < predictions.Length; pair++)
            {
                predictions[pair] = guessed[
                    (pair * policies) + Greedy.Best(expected.AsSpan(pair * policies, policies), [-1]).Action
                ];
            }
        }
    }
}
