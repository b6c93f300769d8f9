using System.Runtime.InteropServices;

namespace Oracles.Gymnasium;

/// <summary>
/// Turns the numbers that Python sends into vectors. A discrete part travels as one index, and becomes one-hot here.
/// </summary>
internal sealed class ObservationLayout
{
    // For each number sent, how many values it can take, or 0 for a real number. Empty when the environment declares no space.
    private readonly int[] _sizes;
    private readonly int _dimension;

    public ObservationLayout(BinaryReader reply)
    {
        _sizes = [.. Enumerable.Range(0, reply.ReadInt32()).Select(_ => reply.ReadInt32())];
        _dimension = _sizes.Sum(size => Math.Max(1, size));
    }

    public (RealVector[] Observations, double[] Rewards) Read(BinaryReader reply, int count)
    {
        double[] rewards = new double[count];
        reply.BaseStream.ReadExactly(MemoryMarshal.AsBytes(rewards.AsSpan()));
        float[] sent = new float[(reply.BaseStream.Length - reply.BaseStream.Position) / sizeof(float)];
        reply.BaseStream.ReadExactly(MemoryMarshal.AsBytes(sent.AsSpan()));

        float[] values = _dimension == _sizes.Length && !_sizes.Contains(1) ? sent : Expand(sent, count);
        int dimension = values.Length / count;
        return ([.. Enumerable.Range(0, count).Select(index => new RealVector(values, index * dimension, dimension))], rewards);
    }

    private float[] Expand(float[] sent, int count)
    {
        float[] values = new float[count * _dimension];
        for (int index = 0, at = 0; index < sent.Length; index++)
        {
            int size = _sizes[index % _sizes.Length];
            values[at + (size == 0 ? 0 : (int)sent[index])] = size == 0 ? sent[index] : 1;
            at += Math.Max(1, size);
        }

        return values;
    }
}
