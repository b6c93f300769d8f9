using System.Globalization;
using System.Runtime.InteropServices;
using Oracles.Numerics;

namespace Oracles;

/// <summary>
/// A vector observation: a view of part of a float array, equal to any vector with the same values. Making one copies
/// nothing; explorers copy the observations that they keep.
/// </summary>
public readonly struct RealVector : IEquatable<RealVector>
{
    private readonly float[]? _array;
    private readonly int _start;

    /// <summary>Views a whole array.</summary>
    public RealVector(params float[] values)
        : this(values, 0, Guard.NotNull(values).Length) { }

    /// <summary>Views part of an array.</summary>
    public RealVector(float[] values, int start, int length)
    {
        ArgumentNullException.ThrowIfNull(values);
        _array = values;
        _start = start;
        Length = values.AsSpan(start, length).Length;
    }

    /// <summary>The dimension.</summary>
    public int Length { get; }

    /// <summary>The coordinates.</summary>
    public ReadOnlySpan<float> Span => new(_array, _start, Length);

    /// <summary>One coordinate.</summary>
    public float this[int index] => Span[index];

    /// <summary>Views a whole array.</summary>
    public static implicit operator RealVector(float[] values) => new(values);

    /// <summary>Compares by value.</summary>
    public static bool operator ==(RealVector left, RealVector right) => left.Equals(right);

    /// <summary>Compares by value.</summary>
    public static bool operator !=(RealVector left, RealVector right) => !left.Equals(right);

    /// <inheritdoc/>
    public bool Equals(RealVector other) =>
        MemoryMarshal.AsBytes(Span).SequenceEqual(MemoryMarshal.AsBytes(other.Span)) || Span.SequenceEqual(other.Span);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is RealVector other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode() => Vectors.Hash(Span);

    /// <inheritdoc/>
    public override string ToString() =>
        $"[{string.Join(", ", Span.ToArray().Select(value => value.ToString(CultureInfo.InvariantCulture)))}]";
}
