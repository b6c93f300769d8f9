using System.Collections;

namespace Oracles;

/// <summary>An observation as a dictionary key. Arrays compare by their elements; by reference, no two would be equal.</summary>
internal readonly record struct ObservationKey<T>(T Value)
{
    public bool Equals(ObservationKey<T> other) =>
        Value is Array
            ? StructuralComparisons.StructuralEqualityComparer.Equals(Value, other.Value)
            : EqualityComparer<T>.Default.Equals(Value, other.Value);

    public override int GetHashCode() =>
        Value is Array array ? array.Cast<object>().Aggregate(0, HashCode.Combine) : Value?.GetHashCode() ?? 0;
}
