namespace Oracles.Sampling;

/// <summary>A batch that can leave some of its episodes behind.</summary>
internal interface IThinningBatch
{
    /// <summary>Goes on with the episodes at these rising places alone. Its spans are not valid until the next step.</summary>
    void Retain(ReadOnlySpan<int> places);
}
