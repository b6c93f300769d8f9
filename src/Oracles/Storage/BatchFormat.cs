using System.Runtime.InteropServices;
using Oracles.Sampling;
using static Oracles.Storage.BinaryArrays;

namespace Oracles.Storage;

/// <summary>
/// The payload of a checkpoint's files from version 2 on, which are read and written in order. An observation that an earlier
/// visit numbered is written as that number, and a spared visit has none.
/// </summary>
internal sealed class BatchFormat<T>(Codec[] codecs, RunIdentity run)
{
    private const int Spelled = -1;
    private const int SpelledAndNumbered = -2;

    // Less the number of the sample that it was like.
    private const int Spared = -3;

    private readonly Repeats<T> _repeats = new();

    public void Write(BinaryWriter writer, Batch<T> batch)
    {
        var codec = Codec.Find(typeof(T), codecs);
        writer.WriteArray<long>([run.Seed.Value, run.Horizon, run.ActionCount]);
        writer.WriteArray<long>([batch.Cost.Episodes, batch.Cost.Resets, batch.Cost.Steps]);
        writer.Write(codec.Name);
        writer.Write(batch.Count);
        for (int part = 0, first = 0; part < batch.Parts.Length; first += batch.Parts[part++].Count)
        {
            foreach (ref readonly Visit<T> visit in CollectionsMarshal.AsSpan(batch.Parts[part]))
            {
                int number = (Spared - visit.Like) ?? Number(visit.Observation);
                var head = new Head(
                    visit.Step,
                    visit.Origin + (visit.Origin < 0 ? 0 : first),
                    visit.Action,
                    visit.Reward,
                    number
                );
                writer.Write(MemoryMarshal.AsBytes(new ReadOnlySpan<Head>(in head)));
                if (number is Spelled or SpelledAndNumbered)
                {
                    codec.Write(writer, (number == Spelled ? visit.Observation : _repeats.Add(visit.Observation))!);
                }
            }
        }
    }

    public Batch<T> Read(BinaryReader reader)
    {
        if (!reader.ReadArray<long>().SequenceEqual([run.Seed.Value, run.Horizon, run.ActionCount]))
        {
            throw new InvalidDataException("it is from another run, with another seed, horizon or number of actions");
        }

        long[] cost = reader.ReadArray<long>();
        Require(cost is [>= 0, >= 0, >= 0], "its cost");
        Codec codec = Codec.Find(reader.ReadString(), typeof(T), codecs);
        List<Visit<T>> visits = [];
        for (int count = reader.ReadInt32(); visits.Count < count;)
        {
            int step = reader.ReadInt32();
            int origin = reader.ReadInt32();
            int action = reader.ReadInt32();
            double reward = reader.ReadDouble();
            int number = reader.ReadInt32();
            bool follows = origin >= 0 && origin < visits.Count && visits[origin].Step == step - 1;
            Require(follows || origin == Origins.None || (origin == Origins.Start && step == 1 && action == 0), "an origin");
            Require(
                step >= 1 && step <= run.Horizon && action >= 0 && action < run.ActionCount && number < _repeats.Count,
                "a visit"
            );
            T observation = number switch
            {
                >= 0 => _repeats[number],
                Spelled => codec.Read<T>(reader),
                SpelledAndNumbered => _repeats.Add(codec.Read<T>(reader)),
                _ => default!,
            };
            visits.Add(new(step, observation, origin, action, reward, number <= Spared ? Spared - number : null));
        }

        return new(new(cost[0], cost[1], cost[2]), visits);
    }

    private int Number(T observation) =>
        _repeats.TryFind(observation, out int number) ? number
        : _repeats.HasRoom ? SpelledAndNumbered
        : Spelled;

    // What comes before a visit's observation. It is written in one call, since a run has millions.
    [StructLayout(LayoutKind.Sequential, Pack = 4)]
    private readonly record struct Head(int Step, int Origin, int Action, double Reward, int Number);
}
