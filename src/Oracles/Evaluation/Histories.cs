using Oracles.Planning;
using Oracles.Simulation;

namespace Oracles.Evaluation;

/// <summary>
/// Histories of an exogenous process that advance together, with an observation of one state under each. Only the last state's
/// observations are kept, so ask of the states in turn.
/// </summary>
internal sealed class Histories<T>
{
    private readonly IExogenous<T> _process;
    private readonly Seed _seed;
    private readonly RandomStream _random;
    private readonly object?[] _values;
    private readonly T[] _observations;
    private readonly double[] _chances;
    private readonly Dictionary<ICellDecoder<T>, int[]> _cells = [];
    private (int Step, int State) _observed;
    private int _step = 1;

    public Histories(BlockMdp<T> mdp, int count, Seed seed)
    {
        _process = Guard.NotNull(mdp.Exogenous);
        _seed = seed;
        _random = seed.Split("histories").CreateStream();
        _values = [.. Enumerable.Range(0, count).Select(_ => _process.Start(_random))];
        _observations = new T[count];
        _chances = new double[count * mdp.ActionCount];
    }

    public int Count => _values.Length;

    public void Advance()
    {
        _step++;
        foreach (ref object? value in _values.AsSpan())
        {
            value = _process.Advance(value, _random);
        }
    }

    /// <summary>The policy's chance of each action at <c>history * |A| + action</c>, valid until the next call.</summary>
    public double[] Actions(IPolicy<T> policy, int state)
    {
        if (_observed != (_step, state))
        {
            Observe(state);
        }

        if (policy is not ClusterPolicy<T> tabular || _step > tabular.Tables.Length)
        {
            policy.GetCheckedProbabilities(_step, _observations, _chances);
            return _chances;
        }

        // Hundreds of policies share a step's decoder, so it is run once.
        ICellDecoder<T> decoder = tabular.Decoders[_step - 1];
        int[] cells = _cells.GetValueOrDefault(decoder) ?? (_cells[decoder] = decoder.Decode(_observations));
        Array.Clear(_chances);
        for (int history = 0; history < cells.Length; history++)
        {
            _chances[(history * policy.ActionCount) + tabular.Tables[_step - 1][cells[history]]] = 1;
        }

        return _chances;
    }

    private void Observe(int state)
    {
        RandomStream random = _seed.Split("step", _step).Split("state", state).CreateStream();
        for (int history = 0; history < Count; history++)
        {
            T observation = _process.Emit(_step, state, _values[history], random);
            _observations[history] = _process is VectorEmission ? observation : Observation.Copy(observation);
        }

        _observed = (_step, state);
        _cells.Clear();
    }
}
