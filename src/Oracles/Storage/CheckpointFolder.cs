using System.Globalization;

namespace Oracles.Storage;

/// <summary>
/// A checkpoint in a folder, one file for each finished step. Pass a new one on the same folder, with the same environment,
/// options and seed, to resume: the run ends with the cover and the cost of an unbroken one.
/// </summary>
/// <param name="path">The folder; it is made if it is missing.</param>
/// <param name="codecs">For observations of your own type.</param>
public sealed class CheckpointFolder(string path, params Codec[] codecs) : Checkpoint
{
    private const string Kind = "checkpoint";

    private readonly string _folder = Guard.NotNull(path);
    private readonly Codec[] _codecs = Guard.NotNull(codecs);
    private readonly Queue<(long Fingerprint, object Draw)> _recorded = [];
    private readonly List<Action<BinaryWriter>> _pending = [];
    private int _files;
    private bool _isPastRecord;

    private string NextFile => FileAt(_files);

    internal override Trajectories<T>? Replay<T>(long fingerprint)
    {
        if (_recorded.Count == 0 && !_isPastRecord)
        {
            // A power cut can leave the newest file empty; that step is drawn again.
            _isPastRecord = !File.Exists(NextFile) || (new FileInfo(NextFile).Length == 0 && !File.Exists(FileAt(_files + 1)));
            if (!_isPastRecord)
            {
                Array.ForEach(
                    SealedFile.Read(NextFile, Kind, reader =>
                        reader.ReadList(() => (reader.ReadInt64(), (object)Read<T>(reader)))
                    ),
                    _recorded.Enqueue
                );
                _files++;
            }
        }

        return !_recorded.TryDequeue(out var next) ? null
            : next.Fingerprint == fingerprint ? (Trajectories<T>)next.Draw
            : throw new InvalidDataException(
                $"{FileAt(_files - 1)}: this checkpoint is from another run. Resume with the same environment, options and seed, on the same kind of processor."
            );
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
        if (_pending.Count == 0)
        {
            return;
        }

        Directory.CreateDirectory(_folder);
        SealedFile.Write(NextFile, Kind, writer => writer.WriteList(_pending, write => write(writer)), durable: false);
        _files++;
        _pending.Clear();
    }

    private string FileAt(int index) =>
        Path.Combine(_folder, string.Create(CultureInfo.InvariantCulture, $"{index + 1:000000}.bin"));

    private Trajectories<T> Read<T>(BinaryReader reader)
    {
        var codec = Codec.Find(reader.ReadString(), typeof(T), _codecs);
        return new(
            reader.ReadList(() => reader.ReadList(() => codec.Read<T>(reader))),
            reader.ReadList(reader.ReadArray<int>),
            reader.ReadList(reader.ReadArray<double>)
        );
    }
}
