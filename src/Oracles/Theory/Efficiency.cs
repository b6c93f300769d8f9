namespace Oracles.Theory;

/// <summary>N_reg: the samples that a regression oracle needs for error ε with probability 1 − δ.</summary>
public delegate Magnitude RegressionEfficiency(Magnitude epsilon, Magnitude delta);

/// <summary>N_RL and K_RL: the episodes and resets that an explorer needs, and the policies that it returns.</summary>
public delegate (Magnitude Queries, Magnitude Policies) ExplorerEfficiency(
    Magnitude epsilon,
    Magnitude delta,
    int horizon,
    Magnitude actions
);

/// <summary>
/// The paper's sample sizes. Each takes the efficiency of the oracle below and returns its own, so they compose along a
/// stack just as the classes do. Constants that the paper leaves open are arguments.
/// </summary>
public static class Efficiency
{
    /// <summary>
    /// Least squares over a finite class: (ln |Φ| + |S|^contexts + ln(1/δ)) / ε, the rate without its constant.
    /// </summary>
    public static RegressionEfficiency FiniteClass(Magnitude decoders, int states, int contexts) =>
        (epsilon, delta) => ((decoders / delta).Log() + ((Magnitude)states).Pow(Guard.Between(contexts, 1, 2))) / epsilon;

    /// <summary>PCE, counted line by line with |S| policies a step.</summary>
    /// <param name="oracle">The two-context oracle's efficiency.</param>
    /// <param name="states">|S|.</param>
    /// <param name="exponent">
    /// C in N = N_reg((εδ/(H|A||S|))^C, the same). Null is the least that meets the printed regression error.
    /// </param>
    public static ExplorerEfficiency Pce(RegressionEfficiency oracle, int states, double? exponent = null) =>
        Explorer(oracle, states, exponent, PrintedParameters.ForPce, (_, actions) => 2 * actions);

    /// <summary>PCR, counted line by line with |S| policies a step.</summary>
    /// <param name="oracle">The one-context oracle's efficiency.</param>
    /// <param name="states">|S|.</param>
    /// <param name="exponent">As for <see cref="Pce"/>.</param>
    public static ExplorerEfficiency Pcr(RegressionEfficiency oracle, int states, double? exponent = null) =>
        Explorer(oracle, states, exponent, PrintedParameters.ForPcr, (printed, actions) => printed.TestObservations * actions);

    /// <summary>OneTwo costs what its oracle does.</summary>
    public static RegressionEfficiency OneTwo(RegressionEfficiency oracle) => Guard.NotNull(oracle);

    /// <summary>C · (N_reg(ε/6, δ/6) / ε + ln(12/δ) / ε²).</summary>
    public static RegressionEfficiency OneAug(RegressionEfficiency oracle, double constant = 1) =>
        Augmentation(oracle, 6, constant);

    /// <summary>C · (N_reg(ε/18, δ/18) / ε + ln(36/δ) / ε²).</summary>
    public static RegressionEfficiency TwoAug(RegressionEfficiency oracle, double constant = 1) =>
        Augmentation(oracle, 18, constant);

    /// <summary>N_RL + 16 ln(4 K_RL / δ) / ε², at (ε/4, δ/2, 2, √(4/ε)).</summary>
    public static RegressionEfficiency OneRed(ExplorerEfficiency explorer) =>
        (epsilon, delta) =>
        {
            (Magnitude queries, Magnitude policies) = explorer(epsilon / 4, delta / 2, 2, (4 / epsilon).Pow(0.5));
            return queries + (16 * (4 * policies / delta).Log() / epsilon.Pow(2));
        };

    /// <summary>The same as <see cref="OneRed"/>, for an explorer with resets.</summary>
    public static RegressionEfficiency NoiselessOneRed(ExplorerEfficiency explorer) => OneRed(explorer);

    /// <summary>
    /// 2 N_RL + 512 |S|⁸ ln(8 K′ K_RL / δ) / ε⁸, at (ε⁴/(16|S|⁴), δ/(4K′), 2, 4|S|²/ε²): twice what OneRed needs, since it gets
    /// half of the samples. The paper prints 64 for 512, and 4 for 8.
    /// </summary>
    public static RegressionEfficiency TwoRed(ExplorerEfficiency explorer, int states) =>
        (epsilon, delta) =>
        {
            Magnitude spacing = epsilon / (2.0 * states);
            Magnitude policies = explorer(spacing.Pow(2), delta / 2, 2, 1 / spacing).Policies;
            return 2 * OneRed(explorer)(4 * spacing.Pow(4), delta / (2 * policies));
        };

    /// <summary><see cref="TwoAug"/> over <see cref="TwoRed"/>.</summary>
    public static RegressionEfficiency RegToRL(ExplorerEfficiency explorer, int states, double constant = 1) =>
        TwoAug(TwoRed(explorer, states), constant);

    private static RegressionEfficiency Augmentation(RegressionEfficiency oracle, double parts, double constant) =>
        (epsilon, delta) =>
            constant * ((oracle(epsilon / parts, delta / parts) / epsilon) + ((2 * parts / delta).Log() / epsilon.Pow(2)));

    private static ExplorerEfficiency Explorer(
        RegressionEfficiency oracle,
        int states,
        double? exponent,
        Func<int, int, Magnitude, Magnitude, Magnitude, PrintedParameters> parameters,
        Func<PrintedParameters, Magnitude, Magnitude> kinematicsFits
    ) =>
        (epsilon, delta, horizon, actions) =>
        {
            PrintedParameters printed = parameters(states, Guard.AtLeast(horizon, 2), actions, epsilon, delta);
            Magnitude tolerance = exponent is double power
                ? (epsilon * delta / (actions * horizon * states)).Pow(power)
                : printed.RegressionError;
            Magnitude samples = oracle(tolerance, tolerance);

            // PSDP for step h makes h|A| fits, and h averages H/2.
            Magnitude step =
                ((kinematicsFits(printed, actions) + (actions * states * (horizon / 2.0))) * samples)
                + printed.TestObservations
                + printed.Candidates;
            return (printed.Rounds * (horizon - 1) * step, printed.Rounds * horizon * states);
        };
}
