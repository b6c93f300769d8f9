namespace Oracles.Sampling;

/// <summary>
/// Numbers the observations that repeat, so that each is stored once. Where none does, it soon stops collecting.
/// </summary>
internal sealed class Repeats<T>
{
    private const int OnTrust = 256;
    private const int ForEachRepeat = 4;

    private readonly Dictionary<ObservationKey<T>, int> _numbers = [];
    private readonly List<T> _values = [];
    private long _found;

    public int Count => _values.Count;

    public bool HasRoom => _values.Count < OnTrust + (ForEachRepeat * _found);

    public T this[int number] => _values[number];

    public bool TryFind(T observation, out int number)
    {
        bool isKnown = _numbers.TryGetValue(new(observation), out number);
        _found += isKnown ? 1 : 0;
        return isKnown;
    }

    /// <summary>Looks without counting a repeat, and not at all while none has been found.</summary>
    public bool Holds(T observation, out T held)
    {
        int number = 0;
        bool isKnown = _found > 0 && _numbers.TryGetValue(new(observation), out number);
        held = isKnown ? _values[number] : observation;
        return isKnown;
    }

    public T Add(T observation)
    {
        // A copy of its own, because a vector may be part of a whole batch's array.
        _values.Add(Observation.Copy(observation));
        _numbers.TryAdd(new(_values[^1]), _values.Count - 1);
        return _values[^1];
    }
}
