using System.Buffers;
using System.Runtime.CompilerServices;

namespace Oracles.Numerics;

/// <summary>A pooled buffer with arbitrary contents, for the length of a <c>using</c>.</summary>
internal readonly struct Scratch<T>(int length) : IDisposable
{
    public T[] Array { get; } = ArrayPool<T>.Shared.Rent(length);

    public Span<T> Span => Array.AsSpan(0, length);

    public void Dispose() => ArrayPool<T>.Shared.Return(Array, RuntimeHelpers.IsReferenceOrContainsReferences<T>());
}
