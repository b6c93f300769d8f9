namespace Oracles.Sampling;

/// <summary>What a checkpoint must share with the run that resumes it.</summary>
internal readonly record struct RunIdentity(Seed Seed, int Horizon, int ActionCount);

/// <summary>The batches of a run: data, which any algorithm can learn from.</summary>
internal interface IBatchRecord<T>
{
    /// <summary>The next batch; null past the end of the record.</summary>
    Batch<T>? Next();

    /// <summary>Adds a batch at the end, whole or not at all.</summary>
    void Append(Batch<T> batch);

    /// <summary>The error for a record that does not fit the run.</summary>
    InvalidDataException Refusal(string cause);
}
