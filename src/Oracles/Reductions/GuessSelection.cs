namespace Oracles.Reductions;

/// <summary>
/// What OneRed and NoiselessOneRed share: explore on some samples, then keep the policy that guesses the rest best.
/// </summary>
/// <param name="states">The explorer's bound on the states, the two observed ones included.</param>
/// <param name="setting">The grid and the split.</param>
/// <param name="context">The tolerances and the seed.</param>
internal sealed class GuessSelection(int states, ReductionSetting setting, OracleContext context)
{
    public double[] Grid { get; } = setting.Grid(printedSpacing: Math.Sqrt(context.Epsilon / 4));

    /// <summary>The fewest samples that leave the explorer so many episodes.</summary>
    public double SamplesFor(long episodes)
    {
        if (setting.IsPrinted)
        {
            return episodes + PrintedHeldOut(states);
        }

        // The quotient may round either way.
        double samples = Math.Floor(episodes / (1 - setting.HeldOut));
        return Episodes(samples) >= episodes ? samples : samples + 1;
    }

    public IPredictor<T> Fit<T, TMdp>(
        OneContextData<T> data,
        Func<ReadOnlyMemory<T>, ReadOnlyMemory<double>, double[], TMdp> simulate,
        Func<TMdp, ExplorationRequest, OracleContext, ExplorationResult<Augmented<T>>> explore
    )
        where TMdp : GuessingMdp<T>
    {
        int episodes = (int)Math.Max(0, Episodes(data.Count));
        if (episodes == 0 && setting.IsPrinted)
        {
            throw new TooFewSamplesException(data.Count, SamplesFor(1));
        }

        data = data.Shuffled(context.Seed);
        TMdp mdp = simulate(data.Contexts[..episodes], data.Labels[..episodes], Grid);
        OracleContext inner = context with { Epsilon = context.Epsilon / 4, Delta = context.Delta / 2 };
        ExplorationResult<Augmented<T>> result;
        try
        {
            result = Guard.Returned(
                explore(
                    mdp,
                    new() { States = states, Episodes = episodes },
                    setting.ForExplorer(inner, episodes).Split("explore")
                ),
                "The explorer"
            );
        }
        catch (BudgetTooSmallException exception)
        {
            throw new TooFewSamplesException(data.Count, SamplesFor(exception.Needed));
        }

        // The paper's Ψ is the union of its rounds, where the default's cover is only the last. The labels judge far more finely.
        IPolicy<Augmented<T>>[] policies = [.. result.Cover.Policies.Union(result.Rounds.SelectMany(round => round.Policies))];
        IPredictor<T> best = policies
            .Select(mdp.Guesses)
            .MinBy(guesses => Predictor.SquaredError(guesses, data.Contexts.Span[mdp.Used..], data.Labels.Span[mdp.Used..]))!;
        void Predict(Span<double> predictions) => best.Predict(data.Contexts.Span, predictions);
        return new Warned<T>(
            best,
            [
                .. ExplorerWarnings.IfConstant(Predict, data.Labels.Span, result.GapBound <= context.Epsilon),
                .. ExplorerWarnings.Of(result, episodes, inner.Epsilon),
                .. IfShortOfHeldOut(policies.Length, data.Count - mdp.Used),
            ]
        );
    }

    // Departure: the paper knows beforehand how many policies its explorer returns. Here one for each state is allowed for.
    private double Episodes(double samples) =>
        samples - (setting.IsPrinted ? PrintedHeldOut(states) : Math.Ceiling(setting.HeldOut * samples));

    // m = 16 ln(4|Ψ|/δ)/ε².
    private double PrintedHeldOut(int policies) =>
        Math.Ceiling(16 * Math.Log(4.0 * policies / context.Delta) / (context.Epsilon * context.Epsilon));

    private IEnumerable<string> IfShortOfHeldOut(int policies, int heldOut) =>
        setting.IsPrinted && heldOut < PrintedHeldOut(policies)
            ? [$"The best of {policies} policies was chosen on {heldOut} samples; the paper asks for {PrintedHeldOut(policies)}."]
            : [];
}
