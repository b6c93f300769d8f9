using Oracles.Numerics;
using Oracles.Planning;
using Oracles.Simulation;

namespace Oracles.Evaluation;

/// <summary>Observations of each state at one step, drawn when first needed and shared by all policies.</summary>
internal sealed class StateSamples<T>(BlockMdp<T> mdp, int step, int count, Seed seed)
{
    private readonly T[]?[] _observations = new T[mdp.Model.StateCount][];

    // Hundreds of policies share a step's decoder, so it is run once for each state.
    private readonly Dictionary<ICellDecoder<T>, KeyValuePair<int, int>[]?[]> _cells = [];

    /// <summary>Writes the policy's action distribution at <c>state * |A| + action</c>, in the states that have weight.</summary>
    public void Actions(IPolicy<T> policy, double[] weights, Span<double> result)
    {
        result.Clear();
        if (policy is ClusterPolicy<T> tabular && step <= tabular.Tables.Length)
        {
            LookUp(tabular.Decoders[step - 1], tabular.Tables[step - 1], weights, result);
            return;
        }

        for (int state = 0; state < weights.Length; state++)
        {
            if (weights[state] > 0)
            {
                Average(policy, state, result.Slice(state * mdp.ActionCount, mdp.ActionCount));
            }
        }
    }

    private void LookUp(ICellDecoder<T> decoder, IReadOnlyList<int> actionOf, double[] weights, Span<double> result)
    {
        KeyValuePair<int, int>[]?[] cells = _cells.GetValueOrDefault(decoder)
            ?? (_cells[decoder] = new KeyValuePair<int, int>[weights.Length][]);
        for (int state = 0; state < weights.Length; state++)
        {
            if (weights[state] <= 0)
            {
                continue;
            }

            foreach ((int cell, int times) in cells[state] ??= Cells(decoder, state))
            {
                result[(state * mdp.ActionCount) + actionOf[cell]] += (double)times / count;
            }
        }
    }

    private void Average(IPolicy<T> policy, int state, Span<double> shares)
    {
        using var probabilities = new Scratch<double>(count * shares.Length);
        policy.GetCheckedProbabilities(step, _observations[state] ??= Draw(state, null), probabilities.Span);
        for (int index = 0; index < probabilities.Span.Length; index++)
        {
            shares[index % shares.Length] += probabilities.Span[index];
        }

        foreach (ref double share in shares)
        {
            share /= count;
        }
    }

    // Only the cells are kept: among hundreds of states the observations would take gigabytes.
    private KeyValuePair<int, int>[] Cells(ICellDecoder<T> decoder, int state)
    {
        using var buffer = new Scratch<float>(checked(count * ((mdp.Emission as VectorEmission)?.Dimension ?? 0)));
        buffer.Span.Clear();
        return [.. decoder.Decode(_observations[state] ?? Draw(state, buffer.Array)).CountBy(cell => cell)];
    }

    // The same ones every time. Vectors go into the buffer if there is one.
    private T[] Draw(int state, float[]? buffer)
    {
        RandomStream random = seed.Split("state", state).CreateStream();
        var observations = new T[count];
        if (mdp.Emission is VectorEmission { Dimension: var dimension } emission && observations is RealVector[] vectors)
        {
            buffer ??= new float[checked(count * dimension)];
            for (int index = 0; index < count; index++)
            {
                emission.Emit(step, state, random, buffer.AsSpan(index * dimension, dimension));
                vectors[index] = new(buffer, index * dimension, dimension);
            }

            return observations;
        }

        for (int index = 0; index < count; index++)
        {
            observations[index] = Observation.Copy(mdp.Emission.Emit(step, state, random));
        }

        return observations;
    }
}
