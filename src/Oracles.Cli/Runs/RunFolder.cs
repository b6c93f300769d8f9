using System.Text.Json;
using System.Text.Json.Nodes;
using Oracles.Storage;

namespace Oracles.Cli;

/// <summary>
/// The files of one run, held against other processes while it writes them. summary.json comes last and marks it
/// finished.
/// </summary>
internal sealed class RunFolder : IDisposable
{
    public const string CoverName = "cover.bin";
    public const string OptionsName = "run.json";
    public const string SummaryName = "summary.json";
    public const string ReportName = "report.html";

    private const string Format = "oracles.run/1";
    private const string CheckpointName = "checkpoint";

    public static readonly string[] FileNames = [OptionsName, SummaryName, CoverName, ReportName, CheckpointName];

    private readonly FileStream _lock;
    private readonly bool _isNew;
    private bool _wroteOptions;

    public RunFolder(string path)
    {
        Path = path;
        _isNew = !Directory.Exists(path);
        Create(path);
        try
        {
            _lock = new(this[".lock"], FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 1, FileOptions.DeleteOnClose);
        }
        catch (IOException) when (File.Exists(this[".lock"]))
        {
            throw new ArgumentException($"{path}: another process is writing to this folder.");
        }
    }

    public string Path { get; }

    public bool IsFinished => File.Exists(this[SummaryName]);

    public Checkpoint Checkpoint => new CheckpointFolder(this[CheckpointName]);

    public string this[string name] => System.IO.Path.Combine(Path, name);

    public static void Create(string path) =>
        Directory.CreateDirectory(
            path.Length > 0 && !File.Exists(path)
                ? path
                : throw new ArgumentException($"--out must be a folder, but \"{path}\" is not.")
        );

    /// <summary>runs/NAME-1, or the first such folder that is free.</summary>
    public static string Fresh(string environment) =>
        Enumerable
            .Range(1, int.MaxValue)
            .Select(number => System.IO.Path.Combine("runs", $"{Slug(environment)}-{number}"))
            .First(path => !System.IO.Path.Exists(path));

    /// <summary>A short form of an environment's name that is safe in any file name.</summary>
    public static string Slug(string environment) =>
        string.Concat(
                (EnvironmentSource.IsFile(environment) ? System.IO.Path.GetFileNameWithoutExtension(environment) : environment)
                    .Take(40)
                    .Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '-')
            )
            .Trim('-')
            is { Length: > 0 } slug
            ? slug
            : "model";

    public static PolicyCover<RealVector> LoadCover(string folder) =>
        System.IO.Path.Combine(folder, CoverName) is var path && File.Exists(path)
            ? CoverFile.Load<RealVector>(path)
            : throw new FileNotFoundException($"{path}: no such file, so {folder} holds no finished run.");

    public static JsonFile LoadOptions(string folder)
    {
        JsonFile file = JsonFile.Load(System.IO.Path.Combine(folder, OptionsName));
        file.Required("format").Choice(Format);
        return file;
    }

    /// <summary>The options, with what the folder's run has recorded of how its Python environment must be run.</summary>
    public static RunOptions WithHistory(string folder, RunOptions options) =>
        EnvironmentSource.IsPython(options.Environment) && File.Exists(System.IO.Path.Combine(folder, OptionsName))
            ? options with
            {
                Python = PythonOptions.Read(LoadOptions(folder)) with
                {
                    Arguments = options.Python.Arguments,
                    HiddenState = options.Python.HiddenState,
                },
            }
            : options;

    public static void WriteJson(string path, JsonNode json) => AtomicFile.Write(path, stream =>
        {
            using var writer = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true });
            json.WriteTo(writer);
        });

    /// <summary>Records a new run's options, or checks that a resumed run has the same.</summary>
    public void Begin(RunOptions options, bool resume)
    {
        bool hasOptions = File.Exists(this[OptionsName]);
        if (Array.Find(FileNames, name => System.IO.Path.Exists(this[name])) is string found && !(resume && hasOptions))
        {
            string otherwise = hasOptions ? ", or add --resume to carry on with it" : "";
            throw new ArgumentException($"{Path} already holds a run ({found}). Choose another --out{otherwise}.");
        }

        if (!hasOptions)
        {
            WriteOptions(options);
            _wroteOptions = true;
            return;
        }

        JsonFile saved = LoadOptions(Path);
        string[] changes =
        [
            .. saved.Required("identity").Text() == options.Identity()
                ? []
                : new[] { $"the environment differs from the one it was started on ({saved.Required("environment").Text()})" },
            .. RunOptions
                .Read(saved)
                .Flags()
                .Zip(options.Flags())
                .Where(pair => !Equals(pair.First.Value, pair.Second.Value))
                .Select(pair =>
                    $"{pair.First.Name} was {pair.First.Value ?? "not given"} and is now {pair.Second.Value ?? "not given"}"
                ),
        ];
        if (changes.Length > 0)
        {
            throw new ArgumentException($"{this[OptionsName]}: cannot resume with other options: {string.Join("; ", changes)}.");
        }
    }

    /// <summary>Drops what the run has drawn and learned, and keeps it to be resumed under new options.</summary>
    public void StartOver(RunOptions options)
    {
        RemoveCheckpoint();
        File.Delete(this[CoverName]);
        WriteOptions(options);
        _wroteOptions = false;
    }

    public void RemoveCheckpoint()
    {
        if (Directory.Exists(this[CheckpointName]))
        {
            Directory.Delete(this[CheckpointName], recursive: true);
        }
    }

    public void Dispose()
    {
        // A run that never finished a step leaves nothing behind, so the corrected command can use the same folder.
        if (_wroteOptions && !File.Exists(this[CoverName]) && !Directory.Exists(this[CheckpointName]))
        {
            File.Delete(this[OptionsName]);
        }

        _lock.Dispose();
        if (_isNew && !Directory.EnumerateFileSystemEntries(Path).Any())
        {
            Directory.Delete(Path);
        }
    }

    private void WriteOptions(RunOptions options)
    {
        JsonObject json = options.ToJson();
        json.Insert(0, "format", Format);
        json["identity"] = options.Identity();
        WriteJson(this[OptionsName], json);
    }
}
