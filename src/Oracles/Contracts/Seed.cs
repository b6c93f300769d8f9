namespace Oracles;

/// <summary>The root of a family of independent random streams.</summary>
/// <param name="Value">Any number; equal numbers give equal streams.</param>
public readonly record struct Seed(long Value)
{
    /// <summary>Treats a number as a seed.</summary>
    public static implicit operator Seed(long value) => new(value);

    /// <summary>Derives an independent seed, so that no part of a run depends on how much another part drew.</summary>
    /// <param name="purpose">What the new seed is for.</param>
    /// <param name="index">Which of several seeds with that purpose.</param>
    public Seed Split(string purpose, long index = 0)
    {
        ArgumentNullException.ThrowIfNull(purpose);
        ulong hash = RandomStream.Mix((ulong)Value + RandomStream.Increment);
        foreach (char letter in purpose)
        {
            hash = (hash ^ letter) * 0x100000001B3;
        }

        return new((long)RandomStream.Mix(RandomStream.Mix(hash) + ((ulong)index * RandomStream.Increment)));
    }

    /// <summary>Starts this seed's stream from its beginning.</summary>
    public RandomStream CreateStream() => new(this);
}
