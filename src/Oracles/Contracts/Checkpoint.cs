using Oracles.Sampling;

namespace Oracles;

/// <summary>
/// A record of what a run kept of its environment. A run that is handed its record learns from that in place of new episodes,
/// and carries on where it ends. Open one with <c>Oracles.Storage.CheckpointFolder</c>.
/// </summary>
public abstract class Checkpoint
{
    private protected Checkpoint() { }

    /// <summary>The default setting's record.</summary>
    internal abstract IBatchRecord<T> OpenBatches<T>(RunIdentity run);

    /// <summary>The printed setting's next recorded draw, with its fingerprint; null past the end of the record.</summary>
    internal abstract (long Fingerprint, Trajectories<T> Draw)? Replay<T>();

    internal abstract void Record<T>(long fingerprint, Trajectories<T> draw);

    /// <summary>Makes the draws recorded since the last call last, all of them or none.</summary>
    internal abstract void Commit();

    internal abstract InvalidDataException Refusal(string cause);
}
