using System.Collections;

namespace Oracles.Exploration;

/// <summary>A list that is made when it is first read.</summary>
internal sealed class LazyList<T>(Func<T[]> make) : IReadOnlyList<T>
{
    private readonly Lazy<T[]> _items = new(make);

    public int Count => _items.Value.Length;

    public T this[int index] => _items.Value[index];

    public IEnumerator<T> GetEnumerator() => _items.Value.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
