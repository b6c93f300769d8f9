using System.Buffers;
using Oracles.Numerics;
using Oracles.Sampling;

namespace Oracles.Simulation;

/// <summary>Episodes of a Block MDP whose observations share one pooled, contiguous buffer.</summary>
internal sealed class VectorBatch : IEpisodeBatch<RealVector>, IThinningBatch
{
    private readonly BlockMdp<RealVector> _mdp;
    private readonly ExogenousEmission _emission;
    private readonly RandomStream _random;
    private readonly int[] _states;
    private readonly float[] _exogenous;
    private readonly double[] _rewards;
    private readonly RealVector[] _observations;
    private readonly int _start;
    private float[]? _buffer;
    private int _step = 1;
    private int _count;

    public VectorBatch(BlockMdp<RealVector> mdp, VectorEmission emission, int count, RandomStream random)
    {
        _mdp = mdp;
        _emission = ExogenousEmission.Of(emission);
        _random = random;
        _count = count;
        _exogenous = new float[checked(count * _emission.Length)];
        _states = new int[count];
        _rewards = new double[count];
        _observations = new RealVector[count];
        int dimension = emission.Dimension;
        _buffer = ArrayPool<float>.Shared.Rent(checked((count * dimension) + Vectors.CacheLine));
        _start = Vectors.FirstOnCacheLine(_buffer);
        for (int index = 0; index < count; index++)
        {
            _states[index] = mdp.Model.FirstStates.Draw(0, random);
            _observations[index] = new(_buffer, _start + (index * dimension), dimension);
            _emission.Start(Exogenous(index), random);
            _emission.Begin(1, _states[index], Exogenous(index), random, Values.Slice(index * dimension, dimension));
        }

        _emission.Finish(Values, random);
    }

    public ReadOnlySpan<RealVector> Observations => _observations.AsSpan(0, _count);

    public ReadOnlySpan<double> Rewards => _rewards.AsSpan(0, _count);

    private Span<float> Values => _buffer.AsSpan(_start, _count * _emission.Dimension);

    public void Step(ReadOnlySpan<int> actions)
    {
        ObjectDisposedException.ThrowIf(_buffer is null, this);
        Guard.Length(actions.Length, _count, nameof(actions));
        int dimension = _emission.Dimension;
        Span<float> values = Values;
        for (int index = 0; index < actions.Length; index++)
        {
            (_states[index], _rewards[index]) = _mdp.Advance(_step, _states[index], actions[index], _random);
            Span<float> exogenous = Exogenous(index);
            if (!exogenous.IsEmpty)
            {
                _emission.Advance(exogenous, _random);
            }

            _emission.Begin(_step + 1, _states[index], exogenous, _random, values.Slice(index * dimension, dimension));
        }

        _emission.Finish(values, _random);
        _step++;
    }

    public void Retain(ReadOnlySpan<int> places)
    {
        for (_count = 0; _count < places.Length; _count++)
        {
            _states[_count] = _states[places[_count]];
            Exogenous(places[_count]).CopyTo(Exogenous(_count));
        }
    }

    public void Dispose()
    {
        if (_buffer is not null)
        {
            ArrayPool<float>.Shared.Return(_buffer);
            _buffer = null;
        }
    }

    private Span<float> Exogenous(int episode) => _exogenous.AsSpan(episode * _emission.Length, _emission.Length);
}
