namespace Oracles.Testing;

/// <summary>How hard a contract check tries.</summary>
public sealed record CheckOptions
{
    /// <summary>The ε and δ to hold the subject to, and the seed of the whole check.</summary>
    public OracleContext Context
    {
        get;
        init => field = Guard.NotNull(value, nameof(Context));
    } = new();

    /// <summary>The samples for each fit, or the episodes for each exploration.</summary>
    public int Samples
    {
        get;
        init => field = Guard.AtLeast(value, 1, nameof(Samples));
    } = 2000;

    /// <summary>The independent trials of accuracy. Thirty without a miss show δ ≤ 0.1 with 95% confidence.</summary>
    public int Trials
    {
        get;
        init => field = Guard.AtLeast(value, 1, nameof(Trials));
    } = 30;

    /// <summary>The check fails when the trials show, with this confidence, that misses are more likely than δ.</summary>
    public double Confidence
    {
        get;
        init => field = Guard.Between(value, 0.5, 0.999999, nameof(Confidence));
    } = 0.95;
}
