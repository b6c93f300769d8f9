using System.Globalization;
using Oracles.Sampling;

namespace Oracles.Storage;

/// <summary>
/// A checkpoint in a folder of numbered files. Pass a new one on the same folder, with the same environment, options and seed,
/// to resume: the run ends with the cover and the cost of an unbroken one.
/// </summary>
/// <param name="path">The folder; it is made if it is missing.</param>
/// <param name="codecs">For observations of your own type.</param>
public sealed class CheckpointFolder(string path, params Codec[] codecs) : Checkpoint
{
    // Version 1 holds draws, as the printed setting asks for them; version 2 holds a batch of the default setting.
    private const int DrawsVersion = 1;
    private const int BatchVersion = 2;
    private const string Kind = "checkpoint";

    private readonly string _folder = Guard.NotNull(path);
    private readonly Codec[] _codecs = Guard.NotNull(codecs);
    private readonly Queue<(long Fingerprint, object Draw)> _recorded = [];
    private readonly List<Action<BinaryWriter>> _pending = [];
    private int _files;
    private bool _isPastRecord;

    // The version of the next file; 0 past the end.
    private int NextVersion
    {
        get
        {
            _isPastRecord = _isPastRecord || !HasDataFrom(_files);
            return _isPastRecord ? 0 : SealedFile.VersionOf(FileAt(_files), Kind);
        }
    }

    internal override IBatchRecord<T> OpenBatches<T>(RunIdentity run) => new Batches<T>(this, run);

    internal override (long Fingerprint, Trajectories<T> Draw)? Replay<T>()
    {
        if (_recorded.Count == 0 && NextVersion is > 0 and int version)
        {
            foreach (
                (long fingerprint, Trajectories<T> draw) in version == BatchVersion
                    ? throw Refusal("it is from another run")
                    : ReadDraws<T>()
            )
            {
                _recorded.Enqueue((fingerprint, draw));
            }
        }

        return _recorded.TryDequeue(out var next) ? (next.Fingerprint, (Trajectories<T>)next.Draw) : null;
    }

    internal override void Record<T>(long fingerprint, Trajectories<T> draw)
    {
        var codec = Codec.Find(typeof(T), _codecs);
        _pending.Add(writer =>
        {
            writer.Write(fingerprint);
            writer.Write(codec.Name);
            writer.WriteList(draw.Observations, step => writer.WriteList(step, observation => codec.Write(writer, observation!)));
            writer.WriteList(draw.Actions, step => writer.WriteArray<int>(step));
            writer.WriteList(draw.Rewards, step => writer.WriteArray<double>(step));
        });
    }

    internal override void Commit()
    {
        if (_pending.Count > 0)
        {
            Write(DrawsVersion, writer => writer.WriteList(_pending, write => write(writer)));
            _pending.Clear();
        }
    }

    internal override InvalidDataException Refusal(string cause) =>
        new(
            $"{FileAt(Math.Max(0, _files - 1))}: cannot resume from this checkpoint: {cause}. Resume with the same environment, options and seed."
        );

    // A power cut can leave the newest files empty, and they are then drawn again.
    private bool HasDataFrom(int first) =>
        Enumerable
            .InfiniteSequence(first, 1)
            .Select(index => new FileInfo(FileAt(index)))
            .TakeWhile(file => file.Exists)
            .Any(file => file.Length > 0);

    private string FileAt(int index) =>
        Path.Combine(_folder, string.Create(CultureInfo.InvariantCulture, $"{index + 1:000000}.bin"));

    private void Write(int version, Action<BinaryWriter> write)
    {
        Directory.CreateDirectory(_folder);
        SealedFile.Write(FileAt(_files), Kind, version, write, durable: false);
        _files++;
        _isPastRecord = true;
    }

    private TResult Read<TResult>(Func<BinaryReader, TResult> read) =>
        SealedFile.Read(FileAt(_files++), Kind, BatchVersion, read);

    private (long Fingerprint, Trajectories<T> Draw)[] ReadDraws<T>() =>
        Read(reader =>
            reader.ReadList(() =>
            {
                long fingerprint = reader.ReadInt64();
                Codec codec = Codec.Find(reader.ReadString(), typeof(T), _codecs);
                var draw = new Trajectories<T>(
                    reader.ReadList(() => reader.ReadList(() => codec.Read<T>(reader))),
                    reader.ReadList(reader.ReadArray<int>),
                    reader.ReadList(reader.ReadArray<double>)
                );
                return (fingerprint, draw);
            })
        );

    private sealed class Batches<T>(CheckpointFolder folder, RunIdentity run) : IBatchRecord<T>
    {
        private readonly BatchFormat<T> _format = new(folder._codecs, run);

        public Batch<T>? Next()
        {
            var draws = new List<Trajectories<T>[]>();
            while (folder.NextVersion == DrawsVersion)
            {
                draws.Add(Array.ConvertAll(folder.ReadDraws<T>(), each => each.Draw));
            }

            if (draws.Count > 0)
            {
                return new FirstFormatDraws<T>(draws, run).ToBatch() ?? throw Refusal("it is from another run");
            }

            return folder.NextVersion == 0 ? null : folder.Read(_format.Read);
        }

        public void Append(Batch<T> batch) => folder.Write(BatchVersion, writer => _format.Write(writer, batch));

        public InvalidDataException Refusal(string cause) => folder.Refusal(cause);
    }
}
