namespace Oracles.Reductions;

/// <summary>
/// What OneRed and NoiselessOneRed share: explore on the first samples, then keep the policy that guesses the rest best.
/// </summary>
internal static class GuessSelection
{
    public static IPredictor<T> Fit<T, TMdp>(
        OneContextData<T> data,
        int states,
        ReductionSetting setting,
        OracleContext context,
        Func<int, double[], TMdp> simulate,
        Func<TMdp, ExplorationRequest, OracleContext, ExplorationResult<Augmented<T>>> explore
    )
        where TMdp : GuessingMdp<T>
    {
        (double epsilon, double delta) = (context.Epsilon, context.Delta);
        double[] grid = setting.Grid(printedSpacing: Math.Sqrt(epsilon / 4));
        double HeldOut(int policies, double samples) =>
            Math.Ceiling(
                setting.IsPrinted ? 16 * Math.Log(4 * policies / delta) / (epsilon * epsilon) : setting.HeldOut * samples
            );

        double reserved = HeldOut(states + 2, data.Count);
        TMdp mdp = simulate((int)Math.Max(0, data.Count - reserved), grid);
        double Needed(long episodes) => setting.IsPrinted ? episodes + reserved : Math.Ceiling(episodes / (1 - setting.HeldOut));
        if (mdp.Samples == 0 && setting.IsPrinted)
        {
            throw new TooFewSamplesException(data.Count, Needed(1));
        }

        IReadOnlyList<IPolicy<Augmented<T>>> cover;
        try
        {
            OracleContext inner = context with { Epsilon = epsilon / 4, Delta = delta / 2 };
            cover = explore(mdp, new() { States = states + 2, Episodes = mdp.Samples }, inner.Split("explore")).Cover.Policies;
        }
        catch (BudgetTooSmallException exception)
        {
            throw new TooFewSamplesException(data.Count, Needed(exception.Needed));
        }

        if (mdp.Used + HeldOut(cover.Count, data.Count) is var needed && needed > data.Count)
        {
            throw new TooFewSamplesException(data.Count, needed);
        }

        return cover
            .Select(mdp.Guesses)
            .MinBy(guesses => Predictor.SquaredError(guesses, data.Contexts.Span[mdp.Used..], data.Labels.Span[mdp.Used..]))!;
    }
}
