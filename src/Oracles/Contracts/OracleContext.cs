using Oracles.Numerics;

namespace Oracles;

/// <summary>What every oracle call is told besides its data.</summary>
public sealed record OracleContext
{
    /// <summary>The error tolerance ε, strictly between 0 and 1/2. The default is 0.05.</summary>
    public double Epsilon
    {
        get;
        init => field = Guard.Tolerance(value, nameof(Epsilon));
    } = 0.05;

    /// <summary>The failure probability δ, strictly between 0 and 1/2. The default is 0.1.</summary>
    public double Delta
    {
        get;
        init => field = Guard.Tolerance(value, nameof(Delta));
    } = 0.1;

    /// <summary>Decides everything random in the call.</summary>
    public Seed Seed { get; init; }

    /// <summary>The most threads that the call may use; all cores by default. Results do not depend on it.</summary>
    public int Threads
    {
        get;
        init => field = Guard.AtLeast(value, 1, nameof(Threads));
    } = Environment.ProcessorCount;

    /// <summary>Stops the call with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; init; }

    /// <summary>The threads that help, shared with every context that is made from this one.</summary>
    internal Crew Crew { get; } = new();

    /// <summary>The context for an inner call: the same, with an independent seed.</summary>
    public OracleContext Split(string purpose, long index = 0) => this with { Seed = Seed.Split(purpose, index) };
}
