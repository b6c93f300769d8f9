namespace Oracles.Theory;

/// <summary>The constants at the top of PCE and PCR as printed. They are for reporting: they cannot be run.</summary>
public sealed class PrintedParameters
{
    private PrintedParameters(Magnitude states, Magnitude horizon, Magnitude epsilon, Magnitude delta)
    {
        if (epsilon.Log10 >= 0 || delta.Log10 >= 0)
        {
            throw new ArgumentException($"Epsilon and delta must be below 1, but are {epsilon} and {delta}.");
        }

        Truncation = epsilon / (4 + (horizon * states));
        Rounds = states * horizon;
        BackupTruncation = Truncation.Pow(2) / (Rounds * states.Pow(2) * horizon.Pow(2));
        Alpha = (1 - (4 * Truncation.Value)) / states;
        TestObservations = 2 / Magnitude.Min(Alpha * Truncation, BackupTruncation) * (states / delta).Log();
    }

    /// <summary>τ: states that no policy reaches this often are truncated away.</summary>
    public Magnitude Truncation { get; }

    /// <summary>τ_small: states that Γ reaches this often are kept all the same.</summary>
    public Magnitude BackupTruncation { get; }

    /// <summary>R, the rounds.</summary>
    public Magnitude Rounds { get; }

    /// <summary>α, the quality of each truncated cover.</summary>
    public Magnitude Alpha { get; }

    /// <summary>m, the test observations.</summary>
    public Magnitude TestObservations { get; }

    /// <summary>n, the candidate centres.</summary>
    public Magnitude Candidates { get; private set; }

    /// <summary>The error asked of each regression.</summary>
    public Magnitude RegressionError { get; private set; }

    /// <summary>γ, the width of a tent reward.</summary>
    public Magnitude RewardWidth { get; private set; }

    /// <summary>γ′, the separation of centres.</summary>
    public Magnitude Separation { get; private set; }

    /// <summary>PCE's constants.</summary>
    public static PrintedParameters ForPce(int states, int horizon, Magnitude actions, Magnitude epsilon, Magnitude delta)
    {
        var p = new PrintedParameters(Guard.AtLeast(states, 1), Guard.AtLeast(horizon, 1), epsilon, delta);
        p.Candidates = p.TestObservations * actions / p.Truncation;
        p.RegressionError = Magnitude.Min(
            p.Alpha.Pow(32)
                * p.Truncation.Pow(64)
                * p.BackupTruncation.Pow(32)
                / (((Magnitude)96 * horizon * states).Pow(16) * actions.Pow(32) * p.TestObservations.Pow(8)),
            delta.Pow(4) / (81 * p.Candidates.Pow(4))
        );
        p.RewardWidth = p.RegressionError.Pow(1.0 / 16);
        p.Separation = 2 * p.RegressionError.Pow(1.0 / 8) * (p.TestObservations * actions).Pow(0.5);
        return p;
    }

    /// <summary>PCR's constants.</summary>
    public static PrintedParameters ForPcr(int states, int horizon, Magnitude actions, Magnitude epsilon, Magnitude delta)
    {
        var p = new PrintedParameters(Guard.AtLeast(states, 1), Guard.AtLeast(horizon, 1), epsilon, delta);
        Magnitude pairs = p.TestObservations * actions;
        p.Candidates = pairs / p.Truncation * (states / delta).Log();
        p.RegressionError = Magnitude.Min(
            p.Alpha.Pow(8) * p.Truncation.Pow(16) * p.BackupTruncation.Pow(8) / (((Magnitude)6 * horizon).Pow(8) * pairs.Pow(12)),
            delta.Pow(4) / (pairs.Pow(2) * p.Candidates.Pow(4))
        );
        p.RewardWidth = p.RegressionError.Pow(1.0 / 8);
        p.Separation = 2 * p.RegressionError.Pow(1.0 / 4);
        return p;
    }
}
