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
    /// <remarks>Read the result's <see cref="FitWarnings.Warnings{T}(IPairPredictor{T})"/>.</remarks>
    public IPairPredictor<T> Fit(TwoContextData<T> data, OracleContext context)
    {
        int half = Guard.NotNull(data).Count / 2;
        double spacing = Guard.NotNull(context).Epsilon / (2 * states);
        OracleContext Inner(double epsilon, double delta) =>
            _setting.IsPrinted ? context with { Epsilon = epsilon, Delta = delta } : context;

        // Departure: the paper calls OneRed without tolerances; these are from its proof.
        OracleContext ForErrors(int policies) => Inner(4 * Math.Pow(spacing, 4), context.Delta / (2 * policies));
        var selection = new GuessSelection(states + 2, _setting, ForErrors(states + 2));
        if (_setting.IsPrinted && data.Count - half < selection.SamplesFor(1))
        {
            throw new TooFewSamplesException(data.Count, 2 * selection.SamplesFor(1));
        }

        data = data.Shuffled(context.Seed);
        var mdp = new GuessingMdp<T>(
            data.First[..half],
            data.Labels[..half],
            sample => Augmented.Of(data.Second.Span[sample]),
            _setting.Grid(spacing)
        );
        try
        {
            var request = new ExplorationRequest { States = states + 2, Episodes = half };
            OracleContext inner = Inner(spacing * spacing, context.Delta / 2);
            ExplorationResult<Augmented<T>> result = Guard.Returned(
                explorer.Explore(mdp, request, _setting.ForExplorer(inner, half).Split("explore")),
                "The explorer"
            );
            IPredictor<T>[] guesses = [.. LastStep(result.Cover).Select(mdp.Guesses)];
            var stitched = Stitch(guesses, data, half, ForErrors(guesses.Length));
            void Predict(Span<double> predictions) => stitched.Predict(data.First.Span, data.Second.Span, predictions);
            return stitched with
            {
                Warnings =
                [
                    .. ExplorerWarnings.IfConstant(Predict, data.Labels.Span, result.GapBound <= context.Epsilon),
                    .. ExplorerWarnings.Of(result, half, inner.Epsilon),
                    .. stitched.Errors.Warnings().Select(warning => $"In fitting a policy's error by OneRed: {warning}"),
                ],
            };
        }
        catch (BudgetTooSmallException exception)
        {
            // OneRed will need as many episodes from the other half, and holds some of it out.
            throw new TooFewSamplesException(data.Count, 2 * selection.SamplesFor(exception.Needed));
        }
        catch (TooFewSamplesException exception)
        {
            throw new TooFewSamplesException(data.Count, 2 * exception.Needed);
        }
    }

    // Departure: only step 2's policies matter, and each needless one is another chance to misjudge errors on a coarse grid.
    private static IReadOnlyList<IPolicy<Augmented<T>>> LastStep(PolicyCover<Augmented<T>> cover) =>
        cover.Horizon == 2 && cover[2].Count > 0 ? cover[2] : cover.Policies;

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

    private Stitched Stitch(IPredictor<T>[] guesses, TwoContextData<T> data, int half, OracleContext context)
    {
        double[][] misses = [.. guesses.Select((guess, index) => Misses(guess, data, half, context.Seed.Split("misses", index)))];

        // Ties go to the policy that misses least overall. The one for the observed state 0 misses on purpose, and comes last.
        int[] order = [.. Enumerable.Range(0, guesses.Length).OrderBy(index => misses[index].Sum())];
        IPredictor<T>[] errors = Array.ConvertAll(order, index =>
            _oneRed.Fit(new(data.Second[half..], misses[index]), context.Split("error", index))
        );
        return new(new(Array.ConvertAll(order, index => guesses[index])), new(errors));
    }

    // R(x₁, x₂) = (argmin_π R^π(x₂))(x₁).
    private sealed record Stitched(StackedPredictor<T> Guesses, StackedPredictor<T> Errors) : IPairPredictor<T>, IWarns
    {
        public IEnumerable<string> Warnings { get; init; } = [];

        public void Predict(ReadOnlySpan<T> first, ReadOnlySpan<T> second, Span<double> predictions)
        {
            Guard.Length(second.Length, first.Length, nameof(second));
            Guard.Length(predictions.Length, first.Length, nameof(predictions));
            int policies = Guesses.Outputs;
            double[] guessed = new double[first.Length * policies];
            double[] expected = new double[first.Length * policies];
            Guesses.Predict(first, guessed);
            Errors.Predict(second, expected);
            for (int pair = 0; pair < predictions.Length; pair++)
            {
                predictions[pair] = guessed[
                    (pair * policies) + Greedy.Best(expected.AsSpan(pair * policies, policies), [-1]).Action
                ];
            }
        }
    }
}
