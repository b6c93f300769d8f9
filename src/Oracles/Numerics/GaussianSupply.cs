using System.Runtime.CompilerServices;

namespace Oracles.Numerics;

/// <summary>A stream's normal numbers, made in bulk: for one short observation most of a call's work would be wasted.</summary>
internal struct GaussianSupply()
{
    // It stays in the nearest cache.
    private const int Most = 1024;

    // A stream may serve a single step, so the first supply is one draw.
    private const int Growth = 8;

    private float[] _values = [];
    private int _used;

    /// <summary>The next numbers. They are valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<float> Take(int count, RandomStream keys)
    {
        if (count > _values.Length - _used)
        {
            Refill(count, keys);
        }

        _used += count;
        return _values.AsSpan(_used - count, count);
    }

    private void Refill(int count, RandomStream keys)
    {
        int length = GaussianNoise.Whole(count * Math.Max(1, Math.Min(Most, Growth * _values.Length) / count));
        _values = length > _values.Length ? GC.AllocateUninitializedArray<float>(length) : _values;
        _used = 0;
        GaussianNoise.Fill(_values, (ulong)keys.NextSeed().Value, (ulong)keys.NextSeed().Value);
    }
}
