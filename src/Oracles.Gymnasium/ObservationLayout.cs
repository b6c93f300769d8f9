using System.Runtime.InteropServices;

namespace Oracles.Gymnasium;

/// <summary>Whether an episode has ended, numbered as in batches.py.</summary>
internal enum EpisodeStatus : byte
{
    Running,
    Terminated,
    Truncated,
}

/// <summary>One step of a batch, with an entry for each episode.</summary>
internal sealed record Frames(RealVector[] Observations, double[] Rewards, EpisodeStatus[] Statuses);

/// <summary>
/// Turns the numbers that Python sends into vectors. A discrete part travels as one index, and becomes one-hot here.
/// </summary>
/// <param name="sizes">
/// For each number sent, how many values it can take, or 0 for a real number. Empty when the environment declares no space.
/// </param>
/// <param name="marksEnds">Whether a last coordinate tells that the episode has ended.</param>
internal sealed class ObservationLayout(int[] sizes, bool marksEnds)
{
    // An array of 85,000 bytes or more waits for a full collection, and a batch of images would leave one at every step.
    private const int MostValuesInArray = 20_000;

    private readonly int? _expanded = sizes.Any(size => size > 0) ? sizes.Sum(size => Math.Max(1, size)) : null;

    public Frames Read(ReadOnlySpan<byte> reply, int count)
    {
        double[] rewards = MemoryMarshal.Cast<byte, double>(reply[..(count * sizeof(double))]).ToArray();
        EpisodeStatus[] statuses = MemoryMarshal.Cast<byte, EpisodeStatus>(reply.Slice(count * sizeof(double), count)).ToArray();
        ReadOnlySpan<float> sent = MemoryMarshal.Cast<byte, float>(reply[(count * (sizeof(double) + 1))..]);

        int width = sent.Length / count;
        int dimension = (_expanded ?? width) + (marksEnds ? 1 : 0);
        int rowsInArray = Math.Max(1, MostValuesInArray / Math.Max(1, dimension));
        float[] values = [];
        var observations = new RealVector[count];
        for (int episode = 0; episode < count; episode++)
        {
            int start = episode % rowsInArray * dimension;
            if (start == 0)
            {
                values = new float[Math.Min(rowsInArray, count - episode) * dimension];
            }

            Span<float> row = values.AsSpan(start, dimension);
            Expand(sent.Slice(episode * width, width), row);
            if (marksEnds && statuses[episode] != EpisodeStatus.Running)
            {
                row[^1] = 1;
            }

            observations[episode] = new(values, start, dimension);
        }

        return new(observations, rewards, statuses);
    }

    private void Expand(ReadOnlySpan<float> sent, Span<float> row)
    {
        if (_expanded is null)
        {
            sent.CopyTo(row);
            return;
        }

        for (int index = 0, at = 0; index < sent.Length; at += Math.Max(1, sizes[index++]))
        {
            if (sizes[index] == 0)
            {
                row[at] = sent[index];
            }
            else
            {
                row[at + (int)sent[index]] = 1;
            }
        }
    }
}
